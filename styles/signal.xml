<pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.5" alphaBand="-1" classificationMin="-90" classificationMax="0">
    <rastershader><colorrampshader colorRampType="DISCRETE" classificationMode="2" clip="0" minimumValue="-90" maximumValue="0">
      {% for most_dbm, colour, label in [[-76, "#fde9a9", "Weak: under -75 dBm"], [-68, "#c7e9b4", "Fair: -75 to -68 dBm"], [-61, "#7fcdbb", "Good: -67 to -61 dBm"], [0, "#41a6c4", "Strong: -60 dBm or more"]] %}
      <item value="{{ most_dbm }}" color="{{ colour }}" alpha="255" label="{{ label }}"/>
      {% endfor %}
    </colorrampshader></rastershader>
  </rasterrenderer>
</pipe>
