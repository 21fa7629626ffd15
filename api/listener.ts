import { createServer, type RequestListener, type Server } from "node:http";
import type { Duplex } from "node:stream";
import { createServer as createTlsServer, type Server as TlsServer } from "node:tls";
import type { ServerTls } from "../config/tls.ts";
import { codeOf } from "../formats/errors.ts";
import { limits, printBytes } from "../formats/limits.ts";
import type { Access } from "./access.ts";
import { bind } from "./bind.ts";
import { problem, problemResponse, type Problem } from "./problems.ts";

/** The HTTP server and, if there is a certificate, the TLS server that hands its connections to it. */
export class HttpListener {
  readonly server: Server;
  readonly #access: Access;
  readonly #secure: TlsServer | undefined;

  constructor(app: RequestListener, access: Access) {
    this.#access = access;
    this.server = createServer({ maxHeaderSize: limits.httpHeadBytes }, app).on("clientError", refuseUnreadable);
    this.#secure =
      access.tls &&
      createTlsServer({ ...access.tls.pem, noDelay: true }, (socket) => this.server.emit("connection", socket));
  }

  /**
   * `localUrl` is for the command line. With TLS it is a plain port on loopback, since the certificate is made out to a
   * name that may not lead here from this machine, by an authority that it may not know.
   */
  async listen(): Promise<{ url: string; localUrl: string }> {
    const { listen } = this.#access;
    const plain = this.#secure ? { host: "127.0.0.1", port: 0 } : listen;
    const secureUrl = this.#secure && `https://${await bind(this.#secure, listen, "listen")}`;
    const localUrl = `http://${await bind(this.server, plain, "listen")}`;
    return { url: secureUrl ?? localUrl, localUrl };
  }

  /** New connections get this certificate. Turning TLS on or off needs a restart. */
  renew(tls: ServerTls | undefined): void {
    if (!tls || !this.#secure) return;
    this.#secure.setSecureContext(tls.pem);
    this.#access.tls = tls;
  }

  close(): void {
    this.#secure?.close();
    this.server.close().closeAllConnections();
  }
}

/** Node's own refusals have no body, so they would name no cause. */
function refuseUnreadable(error: Error, stream: Duplex): void {
  // Where a reply may be under way, another must not be written into it.
  const isInHead = /^HPE_(HEADER|INVALID_(METHOD|URL|HEADER|VERSION|CONSTANT))/.test(codeOf(error) ?? "");
  if (stream.writable && isInHead) stream.end(problemResponse(headProblem(error)), () => stream.destroy());
  else stream.destroy();
}

function headProblem(error: Error): Problem {
  return codeOf(error) === "HPE_HEADER_OVERFLOW"
    ? problem(431, `The request's URL and headers are over the limit of ${printBytes(limits.httpHeadBytes)}.`)
    : problem(400, `The request is not HTTP (${error.message}).`);
}
