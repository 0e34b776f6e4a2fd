{# A layer that only the atlas reads. #}
<renderer-v2 type="nullSymbol"/>
