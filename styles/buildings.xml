{% from "symbols.xml" import options, rules %}
<renderer-v2 type="RuleRenderer">
  {{ rules("buildings", [["height = 'known'", "Height known"], ["height = 'unknown'", "Height unknown"]]) }}
  <symbols>
    {% for colour in ["120,112,100,90", "120,112,100,35"] %}
    <symbol name="{{ loop.index0 }}" type="fill" alpha="1">
      <layer class="SimpleFill" enabled="1">{{ options({"color": colour, "outline_color": "120,112,100,130", "outline_width": 0.1}) }}</layer>
    </symbol>
    {% endfor %}
  </symbols>
</renderer-v2>
