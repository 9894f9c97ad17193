<scene><bsdf id="m"><string name="type" value="brick"/><float name="thickness" value="0.2"/></bsdf>
<shape type="cube"><ref id="m"/><transform><scale value="1 2 3"/><rotate x="1" angle="30"/><translate z="2"/></transform></shape>
<shape type="rectangle"><transform><matrix value="4 0 0 1 0 4 0 0 0 0 1 1 0 0 0 1"/></transform></shape></scene>
