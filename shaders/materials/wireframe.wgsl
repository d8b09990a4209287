#import modules/fresnel
#import modules/wireframe

// Only the double-sided shader has them, and draws back faces.
#default fn _InnerFillColor() -> vec4f { return _FillColor(); }
#default fn _InnerLineColor() -> vec4f { return _LineColor(); }
#default fn _InnerFillFarColor() -> vec4f { return _FillFarColor(); }
#default fn _InnerLineFarColor() -> vec4f { return _LineFarColor(); }

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  return wireVertex(draw, index);
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let wire = wireCoverage(in);
  let near = select(mix(_InnerFillColor(), _InnerLineColor(), wire), mix(_FillColor(), _LineColor(), wire), isFront);
  let far = select(
    mix(_InnerFillFarColor(), _InnerLineFarColor(), wire),
    mix(_FillFarColor(), _LineFarColor(), wire),
    isFront,
  );
  return mix(near, far, select(0, fresnelShare(in, in.normal, _Exp()), _FRESNEL)) * sample_MainTex(tile_MainTex(in.uv));
}
