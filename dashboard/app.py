"""The script for `streamlit run dashboard/app.py [-- CASE.toml | FOLDER]`.

Streamlit finds the `st.App` below in the text, and imports this file once to start the server.
It then runs the file as `__main__` whenever a visitor's page is drawn.
"""

import sys
from pathlib import Path

import streamlit as st

if __name__ == "__main__":
    from dashboard import page

    page.show()
else:
    if not __package__:  # A checkout need not be installed, and may be started from any folder.
        sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
    from dashboard import server

    app = st.App(__file__, **server.for_streamlit_run(sys.argv[1:]))
