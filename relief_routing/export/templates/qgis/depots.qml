{% extends "templates/qgis/layer.qml" %}
{% import "templates/qgis/parts.qml" as parts %}
{% block renderer %}
<renderer-v2 type="categorizedSymbol" attr="status">
  <categories>
    <category value="open" label="Depot" symbol="open" render="true"/>
    <category value="unusable" label="Unusable depot" symbol="unusable" render="true"/>
  </categories>
  <symbols>
    {{ parts.marker("open", "square", "#14202b", 4.5) }}
    {{ parts.marker("unusable", "square", "#ffffff", 4.5, "#c4001a") }}
  </symbols>
</renderer-v2>
{% endblock %}
{% block labels %}
{{ parts.labels("coalesce(name, depot_id)", 10, 0, weight=75) }}
{% endblock %}
