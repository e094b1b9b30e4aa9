{# Word and LibreOffice differ on what a part left out means, so each is spelt out. #}
{% macro text(size, colour="1B2A32") %}
<c:txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="{{ size }}"><a:solidFill><a:srgbClr val="{{ colour }}"/></a:solidFill><a:latin typeface="{{ font }}"/></a:defRPr></a:pPr></a:p></c:txPr>
{% endmacro %}
{% macro cells(kind, place, values) %}
<c:{{ kind }}Ref><c:f>Data!{{ place }}</c:f><c:{{ kind }}Cache><c:ptCount val="{{ values | length }}"/>
{% for value in values %}<c:pt idx="{{ loop.index0 }}"><c:v>{{ value }}</c:v></c:pt>{% endfor %}
</c:{{ kind }}Cache></c:{{ kind }}Ref>
{% endmacro %}
{% set stacked, last = series | length > 1, labels | length + 1 %}
<c:chartSpace {{ namespaces | safe }}>
<c:roundedCorners val="0"/>
<c:chart>
<c:autoTitleDeleted val="1"/>
<c:plotArea>
<c:barChart>
<c:barDir val="bar"/><c:grouping val="{{ 'stacked' if stacked else 'clustered' }}"/><c:varyColors val="0"/>
{% for name, colour, values in series %}
{% set column = "BCDEFGH"[loop.index0] %}
<c:ser>
<c:idx val="{{ loop.index0 }}"/><c:order val="{{ loop.index0 }}"/>
<c:tx>{{ cells("str", "$%s$1" % column, [name]) }}</c:tx>
<c:spPr><a:solidFill><a:srgbClr val="{{ colour }}"/></a:solidFill></c:spPr>
<c:invertIfNegative val="0"/>
<c:dLbls>
<c:numFmt formatCode="{{ 'General;;' if stacked else 'General' }}" sourceLinked="0"/>
{{ text(900, "FFFFFF") if stacked else text(900) }}
<c:dLblPos val="{{ 'ctr' if stacked else 'outEnd' }}"/>
<c:showLegendKey val="0"/><c:showVal val="1"/><c:showCatName val="0"/><c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>
</c:dLbls>
<c:cat>{{ cells("str", "$A$2:$A$%d" % last, labels) }}</c:cat>
<c:val>{{ cells("num", "$%s$2:$%s$%d" % (column, column, last), values) }}</c:val>
</c:ser>
{% endfor %}
<c:gapWidth val="45"/><c:overlap val="100"/><c:axId val="1"/><c:axId val="2"/>
</c:barChart>
<c:catAx>
<c:axId val="1"/><c:scaling><c:orientation val="maxMin"/></c:scaling><c:delete val="0"/><c:axPos val="l"/>
<c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="nextTo"/>{{ text(900) }}
<c:crossAx val="2"/><c:crosses val="autoZero"/><c:tickLblSkip val="1"/>
</c:catAx>
<c:valAx>
<c:axId val="2"/><c:scaling><c:orientation val="minMax"/><c:min val="0"/></c:scaling><c:delete val="1"/><c:axPos val="t"/>
<c:crossAx val="1"/><c:crosses val="autoZero"/><c:crossBetween val="between"/>
</c:valAx>
</c:plotArea>
{% if stacked %}<c:legend><c:legendPos val="b"/><c:overlay val="0"/>{{ text(900) }}</c:legend>{% endif %}
<c:plotVisOnly val="1"/>
</c:chart>
<c:spPr><a:ln><a:noFill/></a:ln></c:spPr>
<c:externalData r:id="rId1"><c:autoUpdate val="0"/></c:externalData>
</c:chartSpace>
