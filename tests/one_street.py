"""The smallest OpenStreetMap file that makes a map: a made-up street with one bend."""

ONE_STREET = b"""<osm version="0.6">
<node id="1" lat="52.09" lon="5.11"/><node id="2" lat="52.09" lon="5.12"/><node id="3" lat="52.10" lon="5.12"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>
<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/></way></osm>"""
