// Round gradients, each around a direction, painted over a base colour in order.
#import modules/guarded-math
#import modules/material

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let ray = safeNormalize(objectToWorldVector(in.objectPosition));
  var color = _BaseColor().rgb;
  for (var index = 0u; index < min(u32(_Gradients()), MAX_GRADIENTS); index++) {
    let cone = _DirsSpread(index);
    // Whether it adds, its exponent, and where between the middle and the rim it starts and ends.
    let shape = _Params(index);
    let outward = (1 - dot(ray, cone.xyz)) / nonZero(2 * cone.w);
    let share = saturate(shareBetween(shape.z, shape.w, guardedPow(outward, shape.y)));
    let paint = mix(_Color0(index), _Color1(index), share);
    let alpha = select(paint.a, 0, outward > 1);
    color = color * select(1, 1 - alpha, shape.x == 0) + paint.rgb * alpha;
  }
  return vec4f(color, 1);
}
