"""Live views for notebooks: ipywidgets controls, and anywidget views with no build step."""
