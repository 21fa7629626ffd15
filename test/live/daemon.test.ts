import { expect, test } from "vitest";
import { id, onRequest, summary, virtual } from "../daemon/setup.ts";
import { startInn } from "../lab/inn.ts";
import { at, Daemon } from "../support/daemon.ts";
import { message } from "../support/messages.ts";

test("the daemon reads, threads and marks groups on INN, over an outage and a kill", async () => {
  const [pottery, tools] = ["news:craft.pottery", "news:craft.tools"];
  const inn = await startInn({ auth: true });
  await inn.add("craft.pottery", "a", "b");
  await inn.load([message("c", { Newsgroups: "craft.pottery,craft.tools", References: id("a") })]);
  const news = onRequest({ ...inn.config, subscribe: ["craft.*"], firstFetch: 2 });
  const daemon = await Daemon.synced({ news, v: virtual({ all: "^news:" }) });
  expect(await summary(daemon, "v:all")).toEqual(["1 b", "2 c"]);

  await daemon.post(at(pottery, "/articles/3/parent"));
  expect(await daemon.article(pottery, 3)).toMatchObject({ parent: 1, text: expect.stringContaining("Words on c.") });
  await daemon.mark(pottery, 3, ["read"]);
  expect(await summary(daemon, tools)).toEqual(["1 c read"]);

  await inn.stop();
  await daemon.restart("SIGKILL");
  expect((await daemon.sync()).errors).toMatchObject([{ server: "news" }]);
  expect((await daemon.article("v:all", 2)).text).toContain("Words on c.");
  await daemon.mark(pottery, 1, ["tick"]);

  await inn.start();
  inn.cancel("b");
  await inn.add("craft.pottery", "d");
  expect((await daemon.sync()).errors).toEqual([]);
  expect(await summary(daemon, pottery)).toEqual(["1 a tick", "3 c read", "4 d"]);
  expect(await summary(daemon, "v:all")).toEqual(["2 c read", "3 a tick", "4 d"]);
});
