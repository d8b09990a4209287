const overlaid = { keywords: ['OVERLAY'], properties: { _ZTest: 8 } };
const outlined = { keywords: ['OUTLINE'], properties: { _OutlineSize: 0.2, _OutlineColor: [1, 0, 0, 1] } };

export default [
  { stems: /^ui_/, when: { OVERLAY: overlaid, _OverlayTint: overlaid } },
  { stems: /^ui_unlit$/, when: { _MainTex_ST: {}, _MaskTex_ST: {} } },
  { stems: /circlesegment$/, mesh: 'arc' },
  {
    stems: /textunlit$/,
    mesh: 'quad',
    keywords: ['MSDF'],
    properties: { _Range: [0.5, 0.5, 0, 0] },
    when: { OUTLINE: outlined, _OutlineColor: outlined, _OutlineSize: outlined },
  },
  { stems: /^uvrect$/, mesh: 'quad', when: { RECTCLIP: { properties: { _ClipRect: [0, 0, 0.4, 1] } } } },
];
