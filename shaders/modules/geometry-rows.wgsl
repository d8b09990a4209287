// Where a vertex lies in the geometry pool, given the row of its geometry's header.
fn positionRow(header: u32, vertex: u32) -> u32 {
  return header + 1 + vertex;
}

// The normal's row. The tangent's is the next.
fn surfaceRow(header: u32, vertex: u32) -> u32 {
  return header - 2 - vertex * 2;
}
