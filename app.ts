import type { Logger } from "pino";
import { bind } from "./api/bind.ts";
import { serveEvents } from "./api/events.ts";
import { googleReader } from "./api/greader/greader.ts";
import { httpApp } from "./api/http.ts";
import { HttpListener } from "./api/listener.ts";
import { nntpListener } from "./api/nntp/listener.ts";
import { allRoutes } from "./api/routes/index.ts";
import { overviewView } from "./api/views.ts";
import { loadConfig } from "./config/config.ts";
import { readConfigFile } from "./config/file.ts";
import { dataFiles } from "./config/places.ts";
import { Gate } from "./daemon/access/gate.ts";
import { Agent } from "./daemon/agent/agent.ts";
import { stoppable, systemClock, type Clock } from "./daemon/clock.ts";
import { Bureau } from "./daemon/compose/bureau.ts";
import { Queue } from "./daemon/compose/queue.ts";
import { publishAddress, tokenFor } from "./daemon/data-dir.ts";
import { Delivery } from "./daemon/delivery/delivery.ts";
import { scheduleExpiry } from "./daemon/mail/expiry.ts";
import { finishReplacements } from "./daemon/mail/replace.ts";
import { Transfers } from "./daemon/mail/transfers.ts";
import { Gnus } from "./daemon/gnus/gnus.ts";
import { Marks } from "./daemon/marks/marks.ts";
import { Mirror } from "./daemon/newsrc/mirror.ts";
import { restoreNewsrc } from "./daemon/newsrc/restore.ts";
import type { Parts } from "./daemon/parts.ts";
import { Senders } from "./daemon/reading/senders.ts";
import { Rules } from "./daemon/scoring/rules.ts";
import { Scoring } from "./daemon/scoring/scoring.ts";
import { Search } from "./daemon/search/search.ts";
import { checkpointInWorker } from "./daemon/store/checkpoint.ts";
import { PacedWrites } from "./daemon/sync/paced-writes.ts";
import { Activity } from "./daemon/sync/activity.ts";
import { Scheduler } from "./daemon/sync/scheduler.ts";
import { Servers } from "./daemon/sync/servers.ts";
import { Slots } from "./daemon/sync/slots.ts";
import { openData } from "./daemon/upkeep/open-data.ts";
import { resumeWork } from "./daemon/upkeep/resume.ts";
import { StorageWatch } from "./daemon/upkeep/storage-watch.ts";
import { Webhooks } from "./daemon/webhooks/webhooks.ts";
import { Workers } from "./daemon/workers/workers.ts";
import { messageOf } from "./formats/errors.ts";

export interface App {
  url: string;
  /** `HOST:PORT`, if the NNTP listener is on. */
  nntpAddress: string | undefined;
  /** Resolves when it must be closed and started again, so that another database can be put in place. */
  outdated: Promise<void>;
  close(): Promise<void>;
}

/** Wires the parts together and starts them. Resolves once requests are accepted, without waiting for any source. */
export async function startApp(
  configFile: string,
  log: Logger,
  time: Clock = systemClock,
  workers = new Workers(),
): Promise<App> {
  const config = await loadConfig(readConfigFile(configFile));
  const { dataDir, listen, tls, allowedHosts } = config;
  const files = dataFiles(dataDir);
  const clock = stoppable(time);
  const { store, beforeUpgrade, close: closeData } = await openData(dataDir);
  if (beforeUpgrade) log.info(`Upgraded the data. A backup from before is in ${beforeUpgrade}`);
  const storage = new StorageWatch(dataDir, store, clock, log);
  let outdate = (): void => {};
  const outdated = new Promise<void>((resolve) => (outdate = resolve));
  const reopen = async (): Promise<void> => {
    await loadConfig(readConfigFile(configFile));
    // After the reply to whoever asked.
    setImmediate(outdate);
  };
  storage.on("reopen", () => void reopen().catch((error: unknown) => log.error(messageOf(error))));
  if (restoreNewsrc(store, files.newsrc)) log.info(`Restored subscriptions and marks from ${files.newsrc}`);

  const gate = new Gate(tokenFor(dataDir), store, clock);
  workers.on("failure", storage.suspect);
  checkpointInWorker(store, workers.toSqlite("checkpoint"));
  const { offload } = workers;
  const activity = new Activity();
  const { now } = clock;
  const paced = new PacedWrites(store);
  const senders = new Senders(config.senders, store, log);
  const servers: Servers = new Servers({
    store,
    log,
    dataDir,
    offload,
    activity,
    now,
    isUninteresting: senders.isUninteresting,
    paced,
    slots: new Slots(config.concurrency),
    savedSearch: (group, query, cursor) => search.saved.steps(group, query, cursor),
    scoreFirst: (group, articles) => scoring.firstScores(group, articles),
  });
  const isRemote = (name: string): boolean => servers.find(name)?.config.type.remote ?? true;
  const rules = new Rules(config.rules, { store, now, isRemote, offload: workers.toScoring });
  const scoring = new Scoring(rules, { store, servers, activity }, log);
  const scheduler = new Scheduler({ store, servers, activity, clock, log, afterChange: () => scoring.settled() });
  const agent = new Agent(config.agent, { store, servers, scheduler, scoring, activity, clock, log });
  const transfers = new Transfers({ store, servers, scheduler }, log);
  const [toIndexing, toSearching] = [workers.toSqlite("indexing"), workers.toSqlite("searching")];
  const search = new Search({
    file: files.index,
    store,
    servers,
    scheduler,
    activity,
    toIndexing,
    toSearching,
    giveWay: (): Promise<void> => delivery.localDone().then(() => paced.lull()),
    clock,
    log,
  });
  const gnus = new Gnus(files.gnusWaiting, { store, servers, scheduler, offload, log });
  const webhooks = new Webhooks({ store, servers, scoring, search, clock, log, describe: overviewView });
  const marks = new Marks(store);
  const delivery = new Delivery({ store, servers, scheduler, offload, transfers, marks }, dataDir, clock, log);
  const bureau = new Bureau(files.drafts, config.compose, { store, servers, marks, offload });
  const queue = new Queue(bureau, clock, log);
  const reload = async (): Promise<void> => {
    const reloaded = await loadConfig(readConfigFile(configFile));
    await servers.configure(reloaded.servers);
    bureau.settings = reloaded.compose;
    webhooks.configure(reloaded.webhooks);
    senders.configure(reloaded.senders);
    parts.summaryStyle = reloaded.summaryStyle;
    http.renew(reloaded.tls);
    nntp.renew(reloaded.nntpTls);
    await gnus.importWaiting();
    scheduler.start();
    delivery.start();
  };
  const parts: Parts = {
    store,
    servers,
    scheduler,
    activity,
    scoring,
    agent,
    search,
    gnus,
    webhooks,
    offload,
    reload,
    reopen,
    storage,
    transfers,
    replacing: finishReplacements({ store, servers, scheduler }, log),
    gate,
    delivery,
    marks,
    bureau,
    queue,
    senders,
    summaryStyle: config.summaryStyle,
  };
  await servers.configure(config.servers);
  await gnus.importWaiting();

  const access = { gate, listen, tls, allowedHosts };
  const http = new HttpListener(
    httpApp(allRoutes(parts), googleReader(parts), access, log, store.patience.noteClient),
    access,
  );
  const closeEvents = serveEvents(http.server, parts, access, clock);
  const nntp = nntpListener(parts, config.nntpTls, clock, log);
  const nntpAddress = config.nntpListen && (await bind(nntp.server, config.nntpListen, "nntpListen"));
  const { url, localUrl } = await http.listen();
  const withdrawAddress = publishAddress(dataDir, localUrl);
  const mirror = new Mirror(store, files.newsrc, offload, () => paced.isBusy, log);
  const endExpiry = scheduleExpiry(parts, clock, log);
  scoring.refresh();
  void queue.flush();
  search.indexer.start();
  webhooks.configure(config.webhooks);
  scheduler.start();
  delivery.start();
  storage.on("writable", (since) => resumeWork(parts, since));

  return {
    url,
    nntpAddress,
    outdated,
    async close() {
      withdrawAddress();
      endExpiry();
      closeEvents();
      nntp.close();
      http.close();
      for (const job of [scheduler, scoring, search, webhooks, agent, senders]) job.close();
      await Promise.all([queue.close(), delivery.close(), servers.close(), mirror.close()]);
      clock.stop();
      await workers.close();
      closeData();
    },
  };
}
