"""The pages' maps: one folium map, and GeoJSON to show on it."""
