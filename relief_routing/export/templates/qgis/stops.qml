{% extends "templates/qgis/layer.qml" %}
{% import "templates/qgis/parts.qml" as parts %}
{% block renderer %}
<renderer-v2 type="categorizedSymbol" attr="CASE WHEN status = 'unserved' THEN 'unserved' WHEN late_s > 0 THEN 'late' ELSE 'by ' || vehicle END">
  <categories>
    <category value="unserved" label="Unserved" symbol="unserved" render="true"/>
    <category value="late" label="Late" symbol="late" render="true"/>
  {% for vehicle in vehicles %}
    <category value="by {{ vehicle.name }}" label="{{ vehicle.name }}" symbol="{{ loop.index }}" render="true"/>
  {% endfor %}
  </categories>
  <symbols>
    {{ parts.marker("unserved", "cross2", "#c4001a", 3, "#c4001a", 1.1) }}
    {{ parts.marker("late", "triangle", "#ffc400", 4.5, "#222222") }}
  {% for vehicle in vehicles %}
    {{ parts.marker(loop.index, "circle", vehicle.style.colour, 2.8) }}
  {% endfor %}
  </symbols>
</renderer-v2>
{% endblock %}
{% block labels %}
{{ parts.labels("concat(to_string(sequence) || '. ', coalesce(name, site_id))", 8, 0, 30000) }}
{% endblock %}
