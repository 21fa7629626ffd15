import { dirname, join } from "node:path";
import pino from "pino";
import { onTestFinished, vi } from "vitest";
import { BIN, Daemon, TOKEN } from "./daemon.ts";

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const SHORT_WAIT = 200;

/** Time that stands still until a test moves it. Only the short waits in which changes settle pass by themselves. */
function testClock() {
  const timers = new Set();
  let time = Date.UTC(2025, 0, 1);
  const fire = (timer) => {
    if (!timers.delete(timer)) return;
    time = Math.max(time, timer.at);
    timer.work();
  };
  return {
    now: () => time,
    after(delay, work) {
      const timer = { at: time + delay, work };
      timers.add(timer);
      if (delay <= SHORT_WAIT) setImmediate(fire, timer);
      return () => timers.delete(timer);
    },
    runTo(end) {
      const next = () => [...timers].filter(({ at }) => at <= end).sort((a, b) => a.at - b.at)[0];
      for (let timer = next(); timer; timer = next()) fire(timer);
      time = Math.max(time, end);
    },
    /** Changes the time of day while timers stand still, as a suspend does. */
    jump(by) {
      time += by;
      for (const timer of timers) timer.at += by;
    },
  };
}

/** The built daemon in this process, on a clock that the test moves. */
export class ClockedDaemon extends Daemon {
  clock = testClock();

  /** Starts one with these servers, and waits for what it does by itself. */
  static with(servers, config = {}) {
    return new ClockedDaemon({ servers, ...config }).start();
  }

  async start() {
    vi.stubEnv("TIDINGS_TOKEN", TOKEN);
    onTestFinished(() => vi.unstubAllEnvs());
    const { startApp } = await import(join(dirname(BIN), "../app.js"));
    this.app = await startApp(this.configFile, pino({ enabled: false }), this.clock);
    this.url = this.app.url;
    await this.idle();
    return this;
  }

  async stop() {
    await this.app?.close();
    this.app = undefined;
  }

  async pass(time) {
    this.clock.runTo(this.clock.now() + time);
    await this.idle();
  }

  /** How long it is until a group's next try; null for never. */
  async wait(id) {
    const { nextTry } = await this.group(id);
    return nextTry && Date.parse(nextTry) - this.clock.now();
  }

  /** Goes from one try of a group to the next, and gives the waits. */
  async tries(id, count) {
    const waits = [];
    while (waits.length < count) {
      waits.push(await this.wait(id));
      await this.pass(waits.at(-1));
    }
    return waits;
  }
}
