{% from "symbols.xml" import by_scale, computed, options, tip %}
<renderer-v2 type="singleSymbol">
  <symbols>
    <symbol name="0" type="line" alpha="1">
      <layer class="SimpleLine" enabled="1">
        {{ options({"line_color": "#777777", "line_width": 0.35, "line_style": "dot", "capstyle": "flat"}) }}
        {{ computed({"outlineWidth": by_scale(0.35)}) }}
      </layer>
    </symbol>
  </symbols>
</renderer-v2>
{{ tip([["Standby link", "from_id || ' to ' || to_id"], ["Kind", "kind"], ["Length (m)", "length_m"], ["Rate (Mbps)", "rate_mbps"], ["Channel", "channel"], ["Sight", "sight"]]) }}
