<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="AllStyleCategories" labelsEnabled="1">
{% include "layer.xml" %}
<layerGeometryType>{{ layer.geometry_type }}</layerGeometryType>
</qgis>
