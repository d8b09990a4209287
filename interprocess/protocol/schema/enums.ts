import type { EnumSchema } from './notation.ts';

export const enums: Record<string, EnumSchema> = {
  AntiAliasingMethod: ['i32', 'Off FXAA SMAA TAA'],
  BillboardAlignment: ['u8', 'View Facing Local Global Direction'],
  BlendshapeDataFlags: ['i32', 'NONE Positions Normals Tangets=4'],
  BodyNode: [
    'i32',
    `NONE Root View LeftController RightController Hips Spine Chest UpperChest Neck Head Jaw LeftEye RightEye
    LeftShoulder LeftUpperArm LeftLowerArm LeftHand LeftPalm LeftThumb_Metacarpal LeftThumb_Proximal
    LeftThumb_Distal LeftThumb_Tip LeftIndexFinger_Metacarpal LeftIndexFinger_Proximal
    LeftIndexFinger_Intermediate LeftIndexFinger_Distal LeftIndexFinger_Tip LeftMiddleFinger_Metacarpal
    LeftMiddleFinger_Proximal LeftMiddleFinger_Intermediate LeftMiddleFinger_Distal LeftMiddleFinger_Tip
    LeftRingFinger_Metacarpal LeftRingFinger_Proximal LeftRingFinger_Intermediate LeftRingFinger_Distal
    LeftRingFinger_Tip LeftPinky_Metacarpal LeftPinky_Proximal LeftPinky_Intermediate LeftPinky_Distal
    LeftPinky_Tip RightShoulder RightUpperArm RightLowerArm RightHand RightPalm RightThumb_Metacarpal
    RightThumb_Proximal RightThumb_Distal RightThumb_Tip RightIndexFinger_Metacarpal RightIndexFinger_Proximal
    RightIndexFinger_Intermediate RightIndexFinger_Distal RightIndexFinger_Tip RightMiddleFinger_Metacarpal
    RightMiddleFinger_Proximal RightMiddleFinger_Intermediate RightMiddleFinger_Distal RightMiddleFinger_Tip
    RightRingFinger_Metacarpal RightRingFinger_Proximal RightRingFinger_Intermediate RightRingFinger_Distal
    RightRingFinger_Tip RightPinky_Metacarpal RightPinky_Proximal RightPinky_Intermediate RightPinky_Distal
    RightPinky_Tip LeftUpperLeg LeftLowerLeg LeftFoot LeftToes RightUpperLeg RightLowerLeg RightFoot RightToes END
    LEFT_FINGER_START=19 LEFT_FINGER_END=42 RIGHT_FINGER_START=48 RIGHT_FINGER_END=71`,
  ],
  CameraClearMode: ['u8', 'Skybox Color Depth Nothing'],
  CameraProjection: ['u8', 'Perspective Orthographic Panoramic'],
  Chirality: ['i8', 'Left Right'],
  ColorProfile: ['i32', 'Linear sRGB sRGBAlpha'],
  ComputeResult: ['i32', 'Scheduled Computed Postpone Failed'],
  FingerSegmentType: ['i32', 'Metacarpal Proximal Intermediate Distal Tip'],
  FingerType: ['i32', 'Thumb Index Middle Ring Pinky'],
  GaussianColorFormat: ['i32', 'Float32x4 Float16x4 Norm8x4 BC7'],
  GaussianRotationFormat: ['i32', 'PackedNorm10'],
  GaussianSHFormat: ['i32', 'Float16 Norm11 Norm6 Cluster64k Cluster32k Cluster16k Cluster8k Cluster4k'],
  GaussianVectorFormat: ['i32', 'Float32 Norm16 Norm11 Norm6'],
  HeadOutputDevice: [
    'i32',
    `Autodetect Headless Screen Screen360 StaticCamera StaticCamera360 SteamVR WindowsMR Oculus OculusQuest UNKNOWN`,
  ],
  HeadsetConnection: ['i32', 'Wired WirelessGeneral WirelessSteamLink'],
  IndexBufferFormat: ['i32', 'UInt16 UInt32'],
  Key: [
    'i32',
    `None Backspace=8 Tab Clear=12 Return Pause=19 Escape=27 Space=32 Exclaim DoubleQuote Hash Dollar Ampersand=38
    Quote LeftParenthesis RightParenthesis Asterisk Plus Comma Minus Period Slash Alpha0 Alpha1 Alpha2 Alpha3
    Alpha4 Alpha5 Alpha6 Alpha7 Alpha8 Alpha9 Colon Semicolon Less Equals Greater Question At VerticalBar
    LeftBracket=91 Backslash RightBracket Caret Underscore BackQuote A B C D E F G H I J K L M N O P Q R S T U V W
    X Y Z Percent Tilde LeftBrace RightBrace Delete Keypad0=256 Keypad1 Keypad2 Keypad3 Keypad4 Keypad5 Keypad6
    Keypad7 Keypad8 Keypad9 KeypadPeriod KeypadDivide KeypadMultiply KeypadMinus KeypadPlus KeypadEnter
    KeypadEquals UpArrow DownArrow RightArrow LeftArrow Insert Home End PageUp PageDown F1 F2 F3 F4 F5 F6 F7 F8 F9
    F10 F11 F12 F13 F14 F15 Numlock=300 CapsLock ScrollLock RightShift LeftShift RightControl LeftControl RightAlt
    LeftAlt RightApple RightCommand=309 LeftApple LeftCommand=310 LeftWindows RightWindows AltGr Help=315 Print
    SysReq Break Menu Shift=512 Control Alt Windows`,
  ],
  LayerType: ['u8', 'Hidden Overlay'],
  LightType: ['u8', 'Point Directional Spot'],
  MaterialPropertyUpdateType: [
    'u8',
    `SelectTarget SetShader SetRenderQueue SetInstancing SetRenderType SetFloat SetFloat4 SetFloat4x4 SetFloatArray
    SetFloat4Array SetTexture UpdateBatchEnd`,
  ],
  MaterialRenderType: ['i32', 'Opaque TransparentCutout Transparent'],
  MeshAlignment: ['u8', 'View Facing Local Global'],
  MeshRendererType: ['u8', 'MeshRenderer SkinnedMeshRenderer'],
  MeshUploadHintFlag: [
    'i32',
    `VertexLayout=1 SubmeshLayout Geometry=4 Positions=8 Normals=16 Tangents=32 Colors=64 UV0s=128 UV1s=256
    UV2s=512 UV3s=1024 UV4s=2048 UV5s=4096 UV6s=8192 UV7s=16384 BindPoses=32768 BoneWeights=65536
    Blendshapes=131072 Dynamic=262144 Readable=524288 Debug=1048576`,
  ],
  MotionVectorMode: ['u8', 'Camera Object NoMotion'],
  RectOrientation: ['i32', 'Default Clockwise90 UpsideDown180 CounterClockwise90'],
  ReflectionProbeClear: ['u8', 'Skybox Color'],
  ReflectionProbeTimeSlicingMode: ['u8', 'AllFacesAtOnce IndividualFaces NoTimeSlicing'],
  ReflectionProbeType: ['u8', 'Baked OnChanges Realtime'],
  RenderingContext: ['u8', 'UserView ExternalView Camera Mirror Portal RenderToAsset'],
  ShadowCascadeMode: ['i32', 'None TwoCascades FourCascades'],
  ShadowCastMode: ['u8', 'Off On ShadowOnly DoubleSided'],
  ShadowResolutionMode: ['i32', 'Low Medium High Ultra'],
  ShadowType: ['u8', 'None Hard Soft'],
  SkinWeightMode: ['i32', 'OneBone TwoBones FourBones Unlimited'],
  SubmeshTopology: ['i32', 'Points Triangles'],
  TaskbarProgressBarMode: ['i32', 'None Indeterminate Normal Error Paused'],
  TextureAssetType: ['i32', 'Texture2D Texture3D Cubemap RenderTexture VideoTexture Desktop'],
  TextureFilterMode: ['i32', 'Point Bilinear Trilinear Anisotropic'],
  TextureFormat: [
    'i32',
    `Unknown Alpha8 R8 RGB24=16 ARGB32 RGBA32 BGRA32 RGB565=24 BGR565 RGBAHalf=32 ARGBHalf RHalf RGHalf
    RGBAFloat=48 ARGBFloat RFloat RGFloat BC1=64 BC2 BC3 BC4 BC5 BC6H BC7 ETC2_RGB=96 ETC2_RGBA1 ETC2_RGBA8
    ASTC_4x4=128 ASTC_5x5 ASTC_6x6 ASTC_8x8 ASTC_10x10 ASTC_12x12`,
  ],
  TextureType: ['i32', 'Texture2D Cubemap Texture3D'],
  TextureUpdateResultType: ['i32', 'FormatSet=1 PropertiesSet DataUpload=4'],
  TextureWrapMode: ['i32', 'Repeat Clamp Mirror MirrorOnce'],
  TouchControllerModel: ['i8', 'CV1 QuestAndRiftS'],
  TrailTextureMode: ['u8', 'Stretch Tile DistributePerSegment RepeatPerSegment'],
  VertexAttributeFormat: ['i16', 'Float32 Half16 UNorm8 UNorm16 SInt8 SInt16 SInt32 UInt8 UInt16 UInt32'],
  VertexAttributeType: [
    'i16',
    `Position Normal Tangent Color UV0 UV1 UV2 UV3 UV4 UV5 UV6 UV7 BoneWeights BoneIndicies`,
  ],
};
