export default [
  { stems: /^xstoon.*outlined$/, passesDiffer: 'a second pass draws the outline, in place of the geometry stage' },
  { stems: /wireframeoverride/, passesDiffer: 'its quads stand in for lines, which are never culled' },
];
