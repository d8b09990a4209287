const WORKGROUP_SIZE = 64;

struct Thread {
  @builtin(global_invocation_id) id: vec3u,
  @builtin(num_workgroups) groups: vec3u,
}

// A long job is dispatched in rows, since one axis holds only 65,535 workgroups.
fn threadIndex(thread: Thread) -> u32 {
  return thread.id.y * thread.groups.x * WORKGROUP_SIZE + thread.id.x;
}
