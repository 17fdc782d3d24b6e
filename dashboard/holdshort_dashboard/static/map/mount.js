// The component's entry, which Streamlit calls again on every change of data or theme.
// It is sent inline, so it imports the other modules by address.

export default function mount({ data, parentElement, setStateValue }) {
  // Kept on the window, so that the camera and the clock outlive a visit to another page.
  const maps = (window.holdshortMaps ??= new Map());
  import(new URL(`${data.modules}/map.js`, location.origin).href)
    .then(({ AirMap }) => {
      if (!maps.has(data.key)) maps.set(data.key, new AirMap());
      const map = maps.get(data.key);
      if (map.element.parentNode !== parentElement) parentElement.append(map.element);
      return map.update(data, (message) => setStateValue("message", message));
    })
    .catch((error) => console.warn("The map could not be updated.", error));
}
