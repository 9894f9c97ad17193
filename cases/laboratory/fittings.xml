<!-- The laboratory's fittings, in Mitsuba's format. A rectangle spans -1 to 1 in x and y, so it is
     scaled by half its size. The case's [material] sections give the constants. -->
<scene version="2.1.0">
    <bsdf type="itu-radio-material" id="floor">
        <string name="type" value="concrete"/>
    </bsdf>
    <bsdf type="itu-radio-material" id="partition">
        <string name="type" value="concrete"/>
        <float name="thickness" value="0.075"/>
    </bsdf>
    <bsdf type="itu-radio-material" id="wood">
        <string name="type" value="wood"/>
        <float name="thickness" value="0.03"/>
    </bsdf>
    <bsdf type="itu-radio-material" id="glass">
        <string name="type" value="glass"/>
        <float name="thickness" value="0.03"/>
    </bsdf>
    <shape type="rectangle" id="floor">
        <ref id="floor"/>
        <transform name="to_world">
            <scale x="2.85" y="2.5"/><translate value="2.85 2.5 0"/>
        </transform>
    </shape>
    <shape type="rectangle" id="inner-wall">
        <ref id="partition"/>
        <transform name="to_world">
            <scale x="2.85" y="1.3"/><rotate x="1" angle="90"/><translate value="2.85 0 1.3"/>
        </transform>
    </shape>
    <shape type="rectangle" id="door">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.45" y="1.025"/><rotate x="1" angle="90"/><translate value="4.75 0 1.025"/>
        </transform>
    </shape>
    <shape type="rectangle" id="window">
        <ref id="glass"/>
        <transform name="to_world">
            <scale x="0.825" y="0.575"/><rotate x="1" angle="90"/><translate value="2.825 5 1.675"/>
        </transform>
    </shape>
    <shape type="rectangle" id="bench-west">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.4" y="1.6"/><translate value="0.4 2.6 0.9"/>
        </transform>
    </shape>
    <shape type="rectangle" id="bench-north">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="2.85" y="0.4"/><translate value="2.85 4.6 0.9"/>
        </transform>
    </shape>
    <shape type="rectangle" id="bench-east">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.4" y="1.4"/><translate value="5.3 2.8 0.9"/>
        </transform>
    </shape>
    <shape type="rectangle" id="table">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.4" y="0.6"/><translate value="3.8 1.8 0.75"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-west-bottom">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.15" y="1.1"/><translate value="0.15 2.6 1.5"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-west-top">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.15" y="1.1"/><translate value="0.15 2.6 2.25"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-west-front">
        <ref id="glass"/>
        <transform name="to_world">
            <scale x="0.375" y="1.1"/><rotate y="1" angle="90"/><translate value="0.3 2.6 1.875"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-east-bottom">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.15" y="1.1"/><translate value="5.55 2.8 1.5"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-east-top">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.15" y="1.1"/><translate value="5.55 2.8 2.25"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-east-front">
        <ref id="glass"/>
        <transform name="to_world">
            <scale x="0.375" y="1.1"/><rotate y="1" angle="90"/><translate value="5.4 2.8 1.875"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-north-bottom">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.7" y="0.15"/><translate value="4.6 4.85 1.5"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-north-top">
        <ref id="wood"/>
        <transform name="to_world">
            <scale x="0.7" y="0.15"/><translate value="4.6 4.85 2.25"/>
        </transform>
    </shape>
    <shape type="rectangle" id="shelf-north-front">
        <ref id="glass"/>
        <transform name="to_world">
            <scale x="0.7" y="0.375"/><rotate x="1" angle="90"/><translate value="4.6 4.7 1.875"/>
        </transform>
    </shape>
</scene>
