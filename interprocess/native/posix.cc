// Linux and macOS.
#ifndef _WIN32
#include <fcntl.h>
#include <semaphore.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>

#include "system.h"

namespace sys {
namespace {

[[noreturn]] void Fail(const std::string& action, int code = errno) {
  throw std::system_error(code, std::generic_category(), action);
}

}  // namespace

#ifdef __APPLE__

void Reserve(int file, int64_t size) {
  struct stat status;
  if (fstat(file, &status) != 0) Fail("cannot reserve space");
  if (status.st_size >= size) return;
  fstore_t request = {F_ALLOCATEALL, F_PEOFPOSMODE, 0, size - status.st_size, 0};
  if (fcntl(file, F_PREALLOCATE, &request) != 0 && errno != ENOTSUP) Fail("cannot reserve space");
  if (ftruncate(file, size) != 0) Fail("cannot reserve space");
}

// macOS has no sem_timedwait.
static bool WaitBriefly(sem_t* semaphore, double milliseconds) {
  auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double, std::milli>(milliseconds);
  while (sem_trywait(semaphore) != 0) {
    if (std::chrono::steady_clock::now() >= deadline) return false;
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  return true;
}

#else

void Reserve(int file, int64_t size) {
  int code = posix_fallocate(file, 0, size);
  if (code != 0) Fail("cannot reserve space", code);
}

static bool WaitBriefly(sem_t* semaphore, double milliseconds) {
  timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  int64_t nanoseconds = deadline.tv_nsec + static_cast<int64_t>(milliseconds * 1e6);
  deadline.tv_sec += nanoseconds / 1000000000;
  deadline.tv_nsec = nanoseconds % 1000000000;
  return sem_timedwait(semaphore, &deadline) == 0;
}

#endif

void* MapFile(int file, size_t size) {
  void* data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (data == MAP_FAILED) Fail("cannot map");
  return data;
}

void Unmap(void* data, size_t size) { munmap(data, size); }

bool Lock(int file, bool wait) {
  if (flock(file, wait ? LOCK_EX : LOCK_EX | LOCK_NB) == 0) return true;
  if (errno != EWOULDBLOCK) Fail("cannot lock");
  return false;
}

void* JoinSemaphore(const std::string& name) {
  std::string action = "cannot open semaphore " + name;
  sem_t* semaphore = sem_open(name.c_str(), O_CREAT, 0600, 0);
  if (semaphore == SEM_FAILED) Fail(action);
  return semaphore;
}

void Post(void* semaphore) { sem_post(static_cast<sem_t*>(semaphore)); }

bool Wait(void* handle, double milliseconds) {
  auto semaphore = static_cast<sem_t*>(handle);
  return milliseconds == 0 ? sem_trywait(semaphore) == 0 : WaitBriefly(semaphore, milliseconds);
}

void CloseSemaphore(void* semaphore) { sem_close(static_cast<sem_t*>(semaphore)); }

void UnlinkSemaphore(const std::string& name) { sem_unlink(name.c_str()); }

}  // namespace sys
#endif
