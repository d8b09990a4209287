const overlaid = { keywords: ['OVERLAY'], properties: { _ZTest: 8 } };

export default [
  {
    stems: /^ui_/,
    when: { OVERLAY: overlaid, _OverlayTint: overlaid },
  },
];
