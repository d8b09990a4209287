// The yardstick of the queue benchmark: the ring's steps in C, between two processes, with no event loop.
// Prints messages a second, and then each round trip in microseconds.
#include <semaphore.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { CAPACITY = 8 << 20, BODY = 64, BURST = 2000, BURSTS_IN_FLIGHT = 4, ROUND_TRIPS = 20000 };
enum { BEING_READ = 1, READY = 2 };
enum { PLAIN, WANTS_REPLY, LAST };

typedef struct {
  _Atomic int32_t state;
  int32_t length;
  uint8_t body[BODY];
} Message;

typedef struct {
  _Atomic int64_t readOffset, writeOffset, lock;
  sem_t signal;
  Message messages[CAPACITY / sizeof(Message)];
} Ring;

enum { SLOTS = sizeof(((Ring *)0)->messages) / sizeof(Message) };

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

static void put(Ring *ring, uint8_t kind) {
  const uint8_t body[BODY] = {kind};
  int64_t offset = ring->writeOffset;
  while (offset - ring->readOffset >= SLOTS || !atomic_compare_exchange_weak(&ring->writeOffset, &offset, offset + 1)) {
  }
  Message *message = &ring->messages[offset % SLOTS];
  message->length = BODY;
  memcpy(message->body, body, BODY);
  message->state = READY;
  if (ring->readOffset == offset) sem_post(&ring->signal);
}

static uint8_t take(Ring *ring) {
  for (;; sem_wait(&ring->signal)) {
    const int64_t offset = ring->readOffset;
    int64_t unlocked = 0;
    if (offset == ring->writeOffset || !atomic_compare_exchange_strong(&ring->lock, &unlocked, seconds() * 1e7)) continue;
    Message *message = &ring->messages[offset % SLOTS];
    int32_t ready = READY;
    uint8_t body[BODY];
    const int isReady = atomic_compare_exchange_strong(&message->state, &ready, BEING_READ);
    if (isReady) {
      memcpy(body, message->body, message->length);
      memset(message, 0, sizeof *message);
      ring->readOffset = offset + 1;
    }
    ring->lock = 0;
    if (isReady) return body[0];
  }
}

int main(void) {
  Ring *there = mmap(NULL, 2 * sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  Ring *back = there + 1;
  if (there == MAP_FAILED || sem_init(&there->signal, 1, 0) || sem_init(&back->signal, 1, 0)) return 1;
  const pid_t reader = fork();
  if (reader < 0) return 1;
  alarm(60);
  if (reader == 0) {
    for (uint8_t kind; (kind = take(there)) != LAST;) {
      if (kind == WANTS_REPLY) put(back, PLAIN);
    }
    return 0;
  }

  const double start = seconds();
  long bursts = 0;
  while (seconds() < start + 1) {
    for (int index = 1; index <= BURST; index++) put(there, index == BURST ? WANTS_REPLY : PLAIN);
    if (++bursts >= BURSTS_IN_FLIGHT) take(back);
  }
  for (int left = 1; left < BURSTS_IN_FLIGHT; left++) take(back);
  printf("%f\n", bursts * BURST / (seconds() - start));

  for (int trip = 0; trip < ROUND_TRIPS; trip++) {
    const double sent = seconds();
    put(there, WANTS_REPLY);
    take(back);
    printf("%f\n", (seconds() - sent) * 1e6);
  }
  put(there, LAST);
  return wait(NULL) < 0;
}
