import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:https";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { makeCertificates } from "../support/certificates.ts";
import { Daemon, TOKEN } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";

const authorization = `Bearer ${TOKEN}`;

test("with a certificate the API speaks HTTPS under its names, and the command line still reaches it", async () => {
  const servers = { mail: nnml({ inbox: [message("kiln")] }) };
  const daemon = new Daemon({ tls: { cert: "cert.pem", key: "key.pem" }, servers });
  const certify = () => {
    makeCertificates({ cwd: daemon.home }, "DNS:reader.example.org");
    return { ca: readFileSync(join(daemon.home, "ca.pem")), servername: "reader.example.org", agent: false };
  };
  const status = async (trust, headers) => {
    const sent = request(`${daemon.url}/v1/status`, { ...trust, headers: { authorization, ...headers } }).end();
    return (await once(sent, "response"))[0].resume().statusCode;
  };
  const first = certify();
  await daemon.start();
  expect(daemon.url).toMatch(/^https:/);
  expect(await status(first, { host: "reader.example.org", origin: "https://reader.example.org" })).toBe(200);
  expect(await status(first, { host: "other.example.org" })).toBe(403);
  expect(await status(first, { authorization: "Bearer wrong" })).toBe(401);
  expect(await status(first, { connection: "Upgrade", upgrade: "h2c" })).toBe(200);
  await expect(fetch(`${daemon.url.replace("https", "http")}/health`)).rejects.toThrow(/fetch failed/);

  const socket = new WebSocket(`${daemon.url.replace("https", "wss")}/v1/events`, {
    ...first,
    headers: { authorization },
  });
  onTestFinished(() => socket.terminate());
  expect(JSON.parse((await once(socket, "message"))[0]).type).toBe("hello");

  await daemon.cli("sync");
  expect((await daemon.cli("list", "mail:inbox")).stdout).toContain("On kiln");

  const renewed = certify();
  expect((await daemon.cli("reload")).status).toBe(0);
  expect(await status(renewed)).toBe(200);
  await expect(status(first)).rejects.toThrow(/certificate/);
  expect(await daemon.stop()).toBe(0);
});

test("a certificate that cannot be read stops the start", async () => {
  const daemon = new Daemon({ tls: { cert: "config.yaml", key: "config.yaml" } });
  expect(await daemon.cli("serve")).toMatchObject({ status: 2, stderr: expect.stringContaining("tls: expected PEM") });
});
