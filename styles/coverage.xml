{% from "symbols.xml" import options %}
<renderer-v2 type="singleSymbol">
  <symbols>
    <symbol name="0" type="fill" alpha="1">
      <layer class="SimpleFill" enabled="1">
        {{ options({"color": "86,180,233,28", "outline_color": "86,180,233,70", "outline_width": 0.1}) }}
      </layer>
    </symbol>
  </symbols>
</renderer-v2>
