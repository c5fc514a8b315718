<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="{{ 1 if self.labels() else 0 }}">
{% block renderer required %}{% endblock %}
{% block labels %}{% endblock %}
</qgis>
