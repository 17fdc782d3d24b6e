"""The generator of the made-up samples. `python -m holdshort.samples sample_data` writes them."""
