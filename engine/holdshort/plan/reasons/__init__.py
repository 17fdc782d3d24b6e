"""Why each flight is delayed, rerouted or cancelled."""
