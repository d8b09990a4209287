import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** Serves one file on loopback until the test ends. Nothing past `limit` bytes is ever sent. */
export async function serve(bytes, { limit = bytes.length, isLive = false } = {}) {
  const server = createServer((request, response) => {
    if (request.url.includes('missing')) return void response.writeHead(404).end();
    const range = /bytes=(\d+)-/.exec(request.headers.range ?? '');
    const start = Number(range?.[1] ?? 0);
    if (isLive) response.writeHead(200, { 'Accept-Ranges': 'none' });
    else {
      if (range) response.setHeader('Content-Range', `bytes ${start}-${bytes.length - 1}/${bytes.length}`);
      response.writeHead(range ? 206 : 200, { 'Accept-Ranges': 'bytes', 'Content-Length': bytes.length - start });
    }
    response.write(bytes.subarray(start, limit));
    if (limit === bytes.length) response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${server.address().port}/clip`,
    /** The port stays ours, so that no other program gets the player's retries. */
    die() {
      server.on('connection', (socket) => socket.destroy());
      server.closeAllConnections();
    },
  };
}
