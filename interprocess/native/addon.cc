// What Node lacks for shared-memory messaging: file mappings, file locks and named semaphores.
#include <fcntl.h>
#include <napi.h>
#include <semaphore.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <time.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <string>
#include <thread>

namespace {

[[noreturn]] void Fail(Napi::Env env, const std::string& action, int code) {
  throw Napi::Error::New(env, action + ": " + std::strerror(code));
}

// Claims a file's pages now, so that a full file system is an error here and not a bus error on first touch.
void Reserve(const Napi::CallbackInfo& info) {
  int code = posix_fallocate(info[0].As<Napi::Number>().Int32Value(), 0, info[1].As<Napi::Number>().Int64Value());
  if (code != 0) Fail(info.Env(), "cannot reserve space", code);
}

// An ordinary ArrayBuffer rather than a SharedArrayBuffer, because Dawn crashes on uploads from the latter.
Napi::Value Map(const Napi::CallbackInfo& info) {
  int file = info[0].As<Napi::Number>().Int32Value();
  size_t size = info[1].As<Napi::Number>().Int64Value();
  void* data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (data == MAP_FAILED) Fail(info.Env(), "cannot map", errno);
  return Napi::ArrayBuffer::New(info.Env(), data, size);
}

// Detaching first turns any later use of a view into an empty read instead of a fault.
void Unmap(const Napi::CallbackInfo& info) {
  auto buffer = info[0].As<Napi::ArrayBuffer>();
  if (buffer.IsDetached()) return;
  void* data = buffer.Data();
  size_t size = buffer.ByteLength();
  buffer.Detach();
  munmap(data, size);
}

// The kernel drops the lock when its holder dies, however it dies.
Napi::Value Lock(const Napi::CallbackInfo& info) {
  bool wait = info[1].As<Napi::Boolean>();
  if (flock(info[0].As<Napi::Number>().Int32Value(), wait ? LOCK_EX : LOCK_EX | LOCK_NB) == 0) {
    return Napi::Boolean::New(info.Env(), true);
  }
  if (errno != EWOULDBLOCK) Fail(info.Env(), "cannot lock", errno);
  return Napi::Boolean::New(info.Env(), false);
}

class Semaphore : public Napi::ObjectWrap<Semaphore> {
 public:
  static Napi::Function Define(Napi::Env env) {
    return DefineClass(env, "Semaphore",
                       {InstanceMethod<&Semaphore::Post>("post"), InstanceMethod<&Semaphore::Wait>("wait"),
                        InstanceMethod<&Semaphore::Watch>("watch"), InstanceMethod<&Semaphore::Close>("close"),
                        StaticMethod<&Semaphore::Unlink>("unlink")});
  }

  explicit Semaphore(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    std::string name = info[0].As<Napi::String>();
    sem_t* opened = sem_open(name.c_str(), O_CREAT, 0600, 0);
    if (opened == SEM_FAILED) Fail(info.Env(), "cannot open semaphore " + name, errno);
    handle_ = opened;
  }

  ~Semaphore() { Release(); }

 private:
  static void Unlink(const Napi::CallbackInfo& info) { sem_unlink(info[0].As<Napi::String>().Utf8Value().c_str()); }

  void Post(const Napi::CallbackInfo&) {
    if (handle_) sem_post(handle_);
  }

  Napi::Value Wait(const Napi::CallbackInfo& info) {
    timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    int64_t nanoseconds = deadline.tv_nsec + static_cast<int64_t>(info[0].As<Napi::Number>().DoubleValue() * 1e6);
    deadline.tv_sec += nanoseconds / 1000000000;
    deadline.tv_nsec = nanoseconds % 1000000000;
    return Napi::Boolean::New(info.Env(), handle_ && sem_timedwait(handle_, &deadline) == 0);
  }

  // A thread sleeps on the semaphore so that the event loop need not. Posts that pile up become one call.
  void Watch(const Napi::CallbackInfo& info) {
    if (!handle_ || watcher_.joinable()) throw Napi::Error::New(info.Env(), "semaphore is closed or already watched");
    wake_ = Napi::ThreadSafeFunction::New(info.Env(), info[0].As<Napi::Function>(), "semaphore", 1, 1);
    // Hooks run in reverse order, so the thread ends before Node frees `wake_`.
    napi_add_env_cleanup_hook(info.Env(), OnExit, this);
    watcher_ = std::thread([this] {
      while (!closing_) {
        if (sem_wait(handle_) != 0) continue;
        while (sem_trywait(handle_) == 0) continue;
        if (!closing_) wake_.NonBlockingCall();
      }
    });
  }

  void Close(const Napi::CallbackInfo&) { Release(); }

  static void OnExit(void* self) { static_cast<Semaphore*>(self)->Release(); }

  void Release() {
    if (watcher_.joinable()) {
      closing_ = true;
      sem_post(handle_);
      watcher_.join();
      wake_.Abort();
      napi_remove_env_cleanup_hook(Env(), OnExit, this);
    }
    if (handle_) sem_close(handle_);
    handle_ = nullptr;
  }

  sem_t* handle_ = nullptr;
  std::thread watcher_;
  std::atomic<bool> closing_{false};
  Napi::ThreadSafeFunction wake_;
};

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["reserve"] = Napi::Function::New<Reserve>(env);
  exports["map"] = Napi::Function::New<Map>(env);
  exports["unmap"] = Napi::Function::New<Unmap>(env);
  exports["lock"] = Napi::Function::New<Lock>(env);
  exports["Semaphore"] = Semaphore::Define(env);
  return exports;
}

}  // namespace

NODE_API_MODULE(antinode, Init)
