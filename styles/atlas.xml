{# The print layout: an A4 page for each router, and a second one only where its tables run over. Sizes are millimetres. #}
{% from "symbols.xml" import computed, options %}
{% macro box(id, x, y, width, height, page=0) %}uuid="{meshplan-{{ id }}}" id="{{ id }}" position="{{ x }},{{ y + 307 * page }},mm" positionOnPage="{{ x }},{{ y }},mm" size="{{ width }},{{ height }},mm" referencePoint="0" visibility="1" opacity="1" itemRotation="0"{% endmacro %}
{% macro font(size, weight=50) %}Arial,{{ size }},-1,5,{{ weight }},0,0,0,0,0{% endmacro %}
{% macro text_style(size, weight=50) %}<text-style fontFamily="Arial" fontSize="{{ size }}" fontSizeUnit="Point" fontWeight="{{ weight }}" namedStyle="{{ 'Bold' if weight > 50 else '' }}" textColor="0,0,0,255" textOpacity="1" multilineHeight="1"/>{% endmacro %}
{% macro label(id, text, x, y, width, height, size, weight=50, page=0) %}
<LayoutItem type="65641" {{ box(id, x, y, width, height, page) }} zValue="3" background="false" frame="false" labelText="{{ text }}" htmlState="0" halign="1" valign="32" marginX="0" marginY="0">
  <LabelFont description="{{ font(size, weight) }}" style=""/><FontColor red="0" green="0" blue="0" alpha="255"/>
</LayoutItem>
{% endmacro %}
{% macro table(id, layer, columns, frames) %}
{% for y, height in frames %}
<LayoutItem type="65647" {{ box(id ~ loop.index, 12, y, 188, height, loop.index0) }} zValue="3" background="false" frame="false" multiFrame="{meshplan-{{ id }}}" sectionX="0" sectionY="0" sectionWidth="188" sectionHeight="{{ height }}" hidePageIfEmpty="0" hideBackgroundIfEmpty="1"/>
{% endfor %}
<LayoutMultiFrame type="65649" uuid="{meshplan-{{ id }}}" resizeMode="0" vectorLayer="meshplan_{{ layer }}" source="0" filterFeatures="true" featureFilter="router_id = attribute(@atlas_feature, 'router_id')" maxFeatures="1000" showOnlyVisibleFeatures="0" filterToAtlasIntersection="0" showUniqueRowsOnly="0" cellMargin="0.8" showGrid="1" horizontalGrid="1" verticalGrid="0" gridColor="190,196,203,255" gridStrokeWidth="0.15" backgroundColor="255,255,255,0" headerMode="1" headerHAlignment="0" emptyTableMode="1" wrapBehavior="1" showEmptyRows="0">
  {% for _ in frames %}<childFrame uuid="{meshplan-{{ id }}{{ loop.index }}}"/>{% endfor %}
  <headerTextFormat>{{ text_style(8, 75) }}</headerTextFormat>
  <contentTextFormat>{{ text_style(8) }}</contentTextFormat>
  <displayColumns>{% for name, heading, width in columns %}<column attribute="{{ name }}" heading="{{ heading }}" width="{{ width }}" hAlignment="1" vAlignment="128" sortByRank="0" sortOrder="0"/>{% endfor %}</displayColumns>
  <sortColumns/>
</LayoutMultiFrame>
{% endmacro %}
{% set fits = "aggregate('meshplan_sheet_radios', 'count', router_id, router_id = attribute(@atlas_feature, 'router_id')) <= 6 AND aggregate('meshplan_sheet_links', 'count', router_id, router_id = attribute(@atlas_feature, 'router_id')) <= 8" %}
<Layout name="Installer sheets" units="mm" printResolution="200">
  <PageCollection>
    {% for page in [0, 1] %}
    <LayoutItem type="65638" {{ box("page" ~ page, 0, 0, 210, 297, page) }} background="true" frame="false">
      {% if page %}<LayoutObject>{{ computed({"dataDefinedExcludeExports": fits}, "dataDefinedProperties") }}</LayoutObject>{% endif %}
      <symbol name="" type="fill" alpha="1"><layer class="SimpleFill" enabled="1">{{ options({"color": "255,255,255,255", "outline_style": "no"}) }}</layer></symbol>
    </LayoutItem>
    {% endfor %}
  </PageCollection>
  {{ label("title", "[% title %]", 12, 10, 186, 9, 17, 75) }}
  {{ label("facts", "[% facts %]", 120, 22, 78, 44, 9) }}
  {{ label("own_fields", "[% own_fields %]", 120, 66, 78, 44, 7) }}
  {{ label("legend", "A positive tilt is upwards. The inner ellipse is the part of the first Fresnel zone that must be free. Signals and rates are modelled, not measured.", 12, 281, 150, 8, 7) }}
  {{ label("number", "Sheet [% @atlas_featurenumber %] of [% @atlas_totalfeatures %]", 172, 281, 28, 5, 7) }}
  {{ label("signature", "Installed by: ______________________________     Date: ______________     Measured signal to parent: ________ dBm", 12, 273, 186, 6, 9) }}
  {{ label("continued", "[% title %], continued", 12, 10, 186, 9, 17, 75, 1) }}
  <LayoutItem type="65639" {{ box("map", 12, 22, 104, 88) }} zValue="1" background="true" frame="true" outlineWidthM="0.2,mm" keepLayerSet="false" drawCanvasItems="false" mapRotation="0" mapFlags="1" labelMargin="0,mm">
    <BackgroundColor red="255" green="255" blue="255" alpha="255"/>
    <LayoutObject>{{ computed({"dataDefinedMapScale": "max(1000, ceil(reach_m / 4.1) * 100)"}, "dataDefinedProperties") }}</LayoutObject>
    <Extent xmin="500000" ymin="0" xmax="500208" ymax="176"/>
    <crs>{{ crs(sheet_crs) }}</crs>
    {# These are for the planner. Blank styles hide them, and leave the map to follow the layers that are switched on. #}
    <LayerStyles>
      {% for name in ["advice", "changes", "demand", "coverage", "districts"] if name in layers|map(attribute="name") %}
      <LayerStyle layerid="meshplan_{{ name }}"><qgis version="3.22.0" labelsEnabled="0"><renderer-v2 type="nullSymbol"/></qgis></LayerStyle>
      {% endfor %}
      {% if signal_crs %}
      <LayerStyle layerid="meshplan_signal"><qgis version="3.22.0"><pipe><rasterrenderer type="singlebandgray" grayBand="1" opacity="0"/></pipe></qgis></LayerStyle>
      {% endif %}
    </LayerStyles>
    <AtlasMap atlasDriven="1" scalingMode="0" margin="0.1"/>
  </LayoutItem>
  <LayoutItem type="65643" {{ box("here", 60, 62, 8, 8) }} zValue="2" background="false" frame="false" shapeType="0">
    <symbol name="" type="fill" alpha="1"><layer class="SimpleFill" enabled="1">{{ options({"style": "no", "outline_color": "213,94,0,255", "outline_width": 0.5}) }}</layer></symbol>
  </LayoutItem>
  {{ label("scale", "North is up, 1:[% round(map_get(item_variables('map'), 'map_scale'), -1) %]", 13, 105.5, 60, 4, 7) }}
  {{ table("radios", "sheet_radios", radio_columns, [[113, 35], [24, 90]]) }}
  {{ table("links", "sheet_links", link_columns, [[149, 44], [118, 165]]) }}
  {# A marker keeps the drawing's lines and text sharp, where a picture item would make pixels of them. #}
  <LayoutItem type="65643" {{ box("profiles", 12, 195, 186, 75) }} zValue="2" background="false" frame="false" shapeType="1">
    <symbol name="" type="fill" alpha="1"><layer class="CentroidFill" enabled="1">
      <symbol name="@@0" type="marker" alpha="1"><layer class="SvgMarker" enabled="1">
        {{ options({"size": 186, "size_unit": "MM"}) }}
        {{ computed({"name": "'base64:' || to_base64(attribute(@atlas_feature, 'profiles'))"}) }}
      </layer></symbol>
    </layer></symbol>
  </LayoutItem>
  <Atlas enabled="1" coverageLayer="meshplan_sheets" hideCoverage="0" pageNameExpression="router_id" filenamePattern="'sheet_' || @atlas_featurenumber" sortFeatures="0" filterFeatures="0"/>
</Layout>
