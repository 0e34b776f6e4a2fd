{% from "symbols.xml" import marker, rules, tip %}
{% from "form.xml" import form %}
<renderer-v2 type="RuleRenderer">
  {{ rules("poles", [["usable = 'no'", "Rejected"], ["built = 'yes'", "Built"], ["required = 'yes'", "Required"], ["usable = 'yes' AND coalesce(built, '') <> 'yes'", "Seen usable"], ["ELSE", "Not surveyed", 3000]]) }}
  <symbols>
    {{ marker(0, "cross2", "#d55e00", 4.5, "#d55e00", 0.8) }}
    {{ marker(1, "square", "0,0,0,0", 5, "#009e73", 0.6) }}
    {{ marker(2, "diamond", "0,0,0,0", 6.5, "#000000", 0.5) }}
    {{ marker(3, "circle", "0,0,0,0", 5, "#009e73", 0.4) }}
    {{ marker(4, "circle", "0,0,0,0", 5, "#9aa5b1", 0.2) }}
  </symbols>
</renderer-v2>
{{ tip([["Site", "site_id"], ["Usable", "usable"], ["Measured height (m)", "measured_height_m"], ["Note", "note"]]) }}
{{ form(layer.columns, {"usable": "ValueMap", "required": "ValueMap", "built": "ValueMap", "measured_height_m": "TextEdit", "note": "TextEdit"}) }}
<constraintExpressions>
  <constraint field="measured_height_m" exp="measured_height_m IS NULL OR (measured_height_m &gt;= 0.5 AND measured_height_m &lt;= 350)" desc="Metres, from 0.5 to 350"/>
</constraintExpressions>
<constraints><constraint field="measured_height_m" constraints="4" exp_strength="1" notnull_strength="0" unique_strength="0"/></constraints>
