/** The part of GStreamer that we call. Importing this loads it, and throws if it is not installed. */
import koffi, { type LibraryHandle } from 'koffi';
import { declareFunctions, openLibrary } from '../../interprocess/native/system-library.ts';

function open(name: string): LibraryHandle {
  return openLibrary({ linux: `lib${name}.so.0`, darwin: `lib${name}.0.dylib`, win32: `${name}-0.dll` });
}

export const gst = declareFunctions(open('gstreamer-1.0'), 'gst_', {
  init_check: 'int (void *count, void *args, void *error)',
  version: 'void (void *major, void *minor, void *micro, void *nano)',
  segtrap_set_enabled: 'void (int enabled)',
  object_ref: 'void * (void *object)',
  object_ref_sink: 'void * (void *object)',
  object_unref: 'void (void *object)',
  mini_object_unref: 'void (void *object)',
  util_set_object_arg: 'void (void *object, const char *property, const char *value)',

  element_factory_find: 'void * (const char *factory)',
  parse_launch_full: 'void * (const char *description, void *context, int flags, void *error)',
  bin_get_by_name: 'void * (void *bin, const char *name)',
  element_get_static_pad: 'void * (void *element, const char *name)',
  element_get_metadata: 'const char * (void *element, const char *key)',
  pad_get_task_state: 'int (void *pad)',
  pad_is_linked: 'int (void *pad)',
  pad_get_sticky_event: 'void * (void *pad, int type, unsigned int index)',
  event_parse_tag: 'void (void *event, void *tags)',
  element_get_bus: 'void * (void *element)',
  element_set_state: 'int (void *element, int state)',
  element_set_locked_state: 'int (void *element, int isLocked)',
  element_query: 'int (void *element, void *query)',
  element_query_duration: 'int (void *element, int format, void *nanoseconds)',
  element_seek_simple: 'int (void *element, int format, int flags, int64_t nanoseconds)',
  query_new_seeking: 'void * (int format)',
  query_parse_seeking: 'void (void *query, void *format, void *isSeekable, void *start, void *end)',

  bus_pop: 'void * (void *bus)',
  message_parse_error: 'void (void *message, void *error, void *debug)',
  message_parse_stream_status: 'void (void *message, void *type, void *owner)',
  message_get_structure: 'void * (void *message)',
  structure_has_name: 'int (void *structure, const char *name)',
  structure_get_string: 'const char * (void *structure, const char *field)',
  structure_get_value: 'void * (void *structure, const char *field)',
  value_get_caps: 'void * (void *value)',
  caps_get_structure: 'void * (void *caps, unsigned int index)',
  structure_get_name: 'const char * (void *structure)',
  caps_is_equal: 'int (void *caps, void *other)',
  mini_object_ref: 'void * (void *object)',
  tag_list_peek_string_index: 'int (void *tags, const char *tag, unsigned int index, _Out_ const char **value)',

  sample_get_buffer: 'void * (void *sample)',
  sample_get_caps: 'void * (void *sample)',
  sample_get_segment: 'void * (void *sample)',
  segment_to_stream_time: 'int64_t (void *segment, int format, int64_t nanoseconds)',
  buffer_get_size: 'size_t (void *buffer)',
  buffer_extract: 'size_t (void *buffer, size_t offset, void *to, size_t size)',
});

export const appSink = declareFunctions(open('gstapp-1.0'), 'gst_app_sink_', {
  try_pull_sample: 'void * (void *sink, uint64_t timeout)',
  is_eos: 'int (void *sink)',
});

export const gstVideo = declareFunctions(open('gstvideo-1.0'), 'gst_video_', {
  info_from_caps: 'int (void *info, void *caps)',
  color_matrix_get_Kr_Kb: 'int (int matrix, void *red, void *blue)',
});

export const glib = declareFunctions(open('glib-2.0'), 'g_', {
  error_free: 'void (void *error)',
  rec_mutex_trylock: 'int (void *mutex)',
  rec_mutex_unlock: 'void (void *mutex)',
  quark_to_string: 'const char * (uint32_t quark)',
});

export const STATE = { null: 1, playing: 4 } as const;
export const FORMAT_TIME = 3;
export const NANOSECONDS = 1e9;
/** The fields of a buffer or a message follow a `GstMiniObject`, which has this size. */
export const MINI_OBJECT_BYTES = 64;

/** The first call on a machine lists the plugins, which takes seconds. */
export function startGstreamer(): void {
  // Its handler would keep a process that crashed from ending.
  gst.segtrap_set_enabled(0);
  if (!gst.init_check(null, null, null)) throw new Error('it does not start');
}

/** What a C function writes through a pointer to one value of `type`. */
export function readOut<T = number>(type: string, call: (out: Uint8Array) => unknown): T {
  const out = new Uint8Array(8);
  call(out);
  return koffi.decode(out, type);
}
