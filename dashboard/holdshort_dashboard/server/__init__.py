"""The web server: the Streamlit script, static files, bulk data and the cookie that names a visitor."""
