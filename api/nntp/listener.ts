import { createServer, type Server } from "node:net";
import type { Logger } from "pino";
import type { NntpTls } from "../../config/tls.ts";
import type { Clock } from "../../daemon/clock.ts";
import type { Parts } from "../../daemon/parts.ts";
import { messageOf } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import { LineSocket } from "./line-socket.ts";
import { converse } from "./session.ts";

export interface NntpListener {
  /** Not bound yet. */
  server: Server;
  /** New connections get this certificate. Turning TLS on or off needs a restart. */
  renew(tls: NntpTls | undefined): void;
  close(): void;
}

export function nntpListener(parts: Parts, first: NntpTls | undefined, clock: Clock, log: Logger): NntpListener {
  let tls = first;
  const clients = new Set<LineSocket>();
  // A script may send its commands and close its end before it reads the replies.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (connection) => {
    const socket = new LineSocket(connection, clock);
    if (clients.size >= limits.nntpClients) {
      connection.write(`400 There are ${limits.nntpClients} clients already\r\n`, () => socket.destroy());
      return;
    }
    clients.add(socket);
    void converse(socket, parts, tls, log)
      .catch((error: unknown) => {
        if (!socket.closed) log.error({ stack: error instanceof Error && error.stack }, messageOf(error));
      })
      .finally(() => {
        // In the middle of a block, cutting the connection is the only way to say that it is not whole.
        socket.destroy();
        clients.delete(socket);
      });
  });
  return {
    server,
    renew(renewed) {
      tls &&= renewed ?? tls;
    },
    close() {
      server.close();
      for (const socket of clients) socket.destroy();
    },
  };
}
