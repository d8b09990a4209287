// For shaders from Unity's forward path, whose first pass treats the brightest directional light unlike the others.
// The importer defines a struct `Subject` and `lampResponse(subject: Subject, lamp: IncomingLight) -> vec3f`.
#import modules/material
#import modules/lighting

struct Lamps {
  // Black if there is no directional light.
  key: IncomingLight,
  // The sum of the responses to all other lights.
  others: vec3f,
}

fn gatherLamps(subject: Subject, in: Varyings, normal: vec3f) -> Lamps {
  var lamps = Lamps();
  lamps.key.falloff = 1;
  lamps.key.shadow = 1;
  var cursor = lightsAt(in.clip.xy, in.position);
  while nextLight(&cursor) {
    var lamp = incomingLight(cursor.index, in.position, normal);
    if lamp.isDirectional && average(lamp.color) > average(lamps.key.color) {
      let outshone = lamps.key;
      lamps.key = lamp;
      lamp = outshone;
    }
    if any(lamp.color * lamp.falloff != vec3f(0)) {
      lamps.others += lampResponse(subject, lamp);
    }
  }
  return lamps;
}
