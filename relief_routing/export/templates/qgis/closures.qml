{% extends "templates/qgis/layer.qml" %}
{% block renderer %}
<renderer-v2 type="categorizedSymbol" attr="CASE WHEN speed_factor > 0 THEN 'slowed' ELSE 'closed' END">
  <categories>
    <category value="closed" label="Closed" symbol="closed" render="true"/>
    <category value="slowed" label="Slowed or limited" symbol="slowed" render="true"/>
  </categories>
  <symbols>
  {% for name, colour in [("closed", "#c4001a"), ("slowed", "#b87d00")] %}
    {% block symbol scoped required %}{% endblock %}
  {% endfor %}
  </symbols>
</renderer-v2>
{% endblock %}
