"""What Streamlit runs on every interaction."""

from holdshort_dashboard.navigation import show_current_page

show_current_page()
