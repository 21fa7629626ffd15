import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { makeCertificates } from "../support/certificates.ts";
import { scratch, write } from "../support/scratch.ts";
import { freePort, HOST, launch } from "./processes.ts";

const LOGIN = { user: "alice", password: "open-sesame" };
const SERVER = fileURLToPath(new URL("smtp.py", import.meta.url));

/** A real aiosmtpd on loopback until the test ends. It refuses `nobody@`, and has implicit TLS on `tlsPort`. */
export async function startSmtp() {
  const [root, port, tlsPort] = [scratch(), await freePort(), await freePort()];
  const [how, log] = [{ cwd: root, env: { PATH: process.env.PATH } }, join(root, "taken.jsonl")];
  makeCertificates(how, `DNS:localhost,IP:${HOST}`);
  write(log, "");
  const args = [HOST, String(port), String(tlsPort), LOGIN.user, LOGIN.password];
  const server = await launch(["/usr/bin/python3", "-B", SERVER, ...args], port, how);
  onTestFinished(() => server.stop());
  return {
    options: { host: HOST, port, tls: "starttls", ca: join(root, "ca.pem"), ...LOGIN },
    tlsPort,
    taken: () =>
      readFileSync(log, "utf8")
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
  };
}
