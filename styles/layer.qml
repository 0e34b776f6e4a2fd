<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" {{ attributes }}>
{{ body }}
<layerGeometryType>{{ geometry_type }}</layerGeometryType>
</qgis>
