{% from "symbols.xml" import marker, labels %}
<renderer-v2 type="singleSymbol">
  <symbols>{{ marker(0, "star", "#f0e442", 6, "#333333") }}</symbols>
</renderer-v2>
{{ labels("round(unserved_mbps) || ' Mbps unserved nearby'", 14000, 0, 1) }}
