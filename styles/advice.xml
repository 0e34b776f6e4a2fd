{% from "symbols.xml" import marker, labels, tip %}
<renderer-v2 type="singleSymbol">
  <symbols>{{ marker(0, "star", "#f0e442", 6, "#333333") }}</symbols>
</renderer-v2>
{{ tip([["Site", "site_id"], ["Unserved nearby (Mbps)", "unserved_mbps"]]) }}
{{ labels("round(unserved_mbps, if(unserved_mbps > 10, 0, 2)) || ' Mbps unserved nearby'", 14000, 0, 1) }}
