{% from "symbols.xml" import line, labels %}
{% set width = "0.45 + 1.35 * sqrt(coalesce(load_mbps, 0) / " ~ layer.heaviest_mbps ~ ")" %}
<renderer-v2 type="graduatedSymbol" attr="rate_mbps" graduatedMethod="GraduatedColor">
  <ranges>
    {% for rate in layer.rates %}
    <range lower="{{ rate.above_mbps }}" upper="{{ rate.most_mbps }}" label="{{ rate.label }}" symbol="{{ loop.index0 }}" render="true"/>
    {% endfor %}
  </ranges>
  <symbols>
    {% for rate in layer.rates %}
    {{ line(loop.index0, rate.colour, width) }}
    {% endfor %}
  </symbols>
</renderer-v2>
{{ labels("round(load_mbps, 1) || ' of ' || round(rate_mbps) || ' Mbps'", 3000, 2, 1) }}
