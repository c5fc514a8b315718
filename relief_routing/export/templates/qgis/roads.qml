{% extends "templates/qgis/layer.qml" %}
{% import "templates/qgis/parts.qml" as parts %}
{% block renderer %}
<renderer-v2 type="categorizedSymbol" attr="CASE WHEN highway IN ('motorway', 'trunk', 'primary', 'secondary') THEN 'main' ELSE 'other' END">
  <categories>
    <category value="main" label="Main road" symbol="main" render="true"/>
    <category value="other" label="Other road" symbol="other" render="true"/>
  </categories>
  <symbols>
    <symbol type="line" name="main" alpha="1">{{ parts.stroke("#b3b0a8", 0.45) }}</symbol>
    <symbol type="line" name="other" alpha="1">{{ parts.stroke("#d5d3cd", 0.15) }}</symbol>
  </symbols>
</renderer-v2>
{% endblock %}
{% block labels %}
{{ parts.labels("name", 7, 3, 10000) }}
{% endblock %}
