import { expect, test } from "vitest";
import { at, Daemon, TOKEN } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";

test("only /health is open, and only our own Host and Origin get in", async () => {
  const daemon = await new Daemon({ allowedHosts: ["Reader.example.org"] }).start();
  const { host, port } = new URL(daemon.url);
  const cases = [
    [200, {}],
    [200, { authorization: `bearer ${TOKEN}` }],
    [401, { authorization: null }],
    [401, { authorization: `Bearer ${TOKEN}x` }],
    [401, { authorization: `Basic ${TOKEN}` }],
    [200, { host: `localhost:${port}` }],
    [200, { host: `[::1]:${port}` }],
    [200, { host: "reader.example.org", origin: "https://reader.example.org" }],
    [403, { host: "other.example.org" }],
    [403, { host: "localhost.example.org" }],
    [403, { host: "127.0.0.1.example.org" }],
    [200, { origin: `http://${host}` }],
    [403, { origin: "http://127.0.0.1:1" }],
    [403, { origin: "https://other.example.org" }],
    [403, { origin: "null" }],
  ];
  for (const [status, headers] of cases) {
    const reply = await daemon.request("GET", "/v1/status", { headers });
    expect({ status: reply.status, headers }).toEqual({ status, headers });
    expect(reply.headers["access-control-allow-origin"]).toBeUndefined();
    const sent = Object.entries({ authorization: `Bearer ${TOKEN}`, ...headers }).filter(([, value]) => value);
    const socket = await daemon.events(0, Object.fromEntries(sent)).then(
      () => 200,
      (error) => Number(error.message.slice(-3)),
    );
    expect({ status: socket, headers }).toEqual({ status, headers });
  }
  const anonymous = (path, headers) => daemon.request("GET", path, { headers: { authorization: null, ...headers } });
  expect((await anonymous("/health")).json).toEqual({ ok: true });
  expect((await anonymous("/health", { host: "other.example.org" })).status).toBe(403);
  for (const path of ["/v1/openapi.json", "/nothing", `/v1/status?token=${TOKEN}`])
    expect(await anonymous(path)).toMatchObject({ status: 401, headers: { "www-authenticate": "Bearer" } });
});

test("a bad request gets a problem that names the cause, and changes nothing", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("kiln")] }) });
  const inbox = at("mail:inbox");
  const before = await daemon.get("/status");
  const deep = JSON.parse(`${'{"a":'.repeat(40)}1${"}".repeat(40)}`);
  const cases = [
    [404, "no route", "GET /nothing"],
    [405, "Use GET, not DELETE", "DELETE /status"],
    [426, "WebSocket", "GET /events"],
    [404, "SERVER:NAME", "GET /groups/inbox"],
    [400, "decode", "GET /groups/%E0%A4"],
    [404, "no article 2", `GET ${inbox}/articles/2`],
    [400, "article number", `GET ${inbox}/articles/1e0`],
    [404, "no attachment 0", `GET ${inbox}/articles/1/attachments/0`],
    [400, "Message-ID", `GET ${inbox}/messages/kiln`],
    [400, "limit", `GET ${inbox}/articles?limit=0`],
    [400, "limit", `GET ${inbox}/articles?limit=1001`],
    [400, "limit", `GET ${inbox}/articles?limit=1&limit=2`],
    [400, "sort", `GET ${inbox}/threads?sort=colour`],
    [400, "not a mark", `GET ${inbox}/articles?show=new`],
    [400, "since", `GET ${inbox}/articles?since=yesterday`],
    [400, "colour: unknown key", `GET ${inbox}/articles?colour=red`],
    [400, "1 to 9", "GET /groups?level=1-99999999999"],
    [400, "not JSON", `POST ${inbox}/marks`, "{articles"],
    [400, "expected object", `POST ${inbox}/marks`, "[]"],
    [400, "articles: is missing", `POST ${inbox}/marks`],
    [400, "articles", `POST ${inbox}/marks`, { articles: "one", add: ["read"] }],
    [400, '"tik" is not a mark', `POST ${inbox}/marks`, { articles: "1", add: ["read", "tik"] }],
    [400, "level: expected 1 to 9", `PATCH ${inbox}`, { level: 10 }],
    [400, "topic", `PATCH ${inbox}`, { topic: "a//b" }],
    [400, "nested", `PATCH ${inbox}`, { parameters: deep }],
    [400, "http or https", "POST /feeds", { url: "mailto:ada@example.org" }],
    [404, "no server", "POST /sync", { server: "news" }],
    [413, "1 MB", `PATCH ${inbox}`, { parameters: { note: "x".repeat(1 << 20) } }],
    [413, "10 MB", "POST /opml", Buffer.alloc((10 << 20) + 1)],
  ];
  for (const [status, cause, line, body] of cases) {
    const [method, path] = line.split(" ");
    expect(await daemon.request(method, `/v1${path}`, { body }), line).toMatchObject({
      status,
      headers: { "content-type": "application/problem+json" },
      json: { status, title: expect.any(String), detail: expect.stringContaining(cause) },
    });
  }
  expect((await daemon.get("/status")).seq).toBe(before.seq);
});

test("a client that offers HTTP/2 is answered in HTTP/1.1", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("kiln")] }) });
  const headers = { connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "" };
  const path = `/v1${at("mail:inbox")}`;
  expect((await daemon.request("GET", path, { headers })).json.total).toBe(1);
  const body = { parameters: { note: "é".repeat(200_000) } };
  expect((await daemon.request("PATCH", path, { headers, body })).json.parameters).toEqual(body.parameters);
  expect((await daemon.request("GET", path, { headers: { ...headers, authorization: null } })).status).toBe(401);
});
