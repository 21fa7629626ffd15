import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export const HOST = "127.0.0.1";

const given = new Set();

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, HOST), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  // The system may name one again that its server has yet to take.
  if (given.has(port)) return freePort();
  given.add(port);
  return port;
}

/** Starts a server and waits until its port is open. `stop` also ends what it forked for its clients. */
export async function launch([command, ...args], port, how) {
  const child = spawn(command, args, { ...how, detached: true, stdio: ["ignore", "ignore", "pipe"] });
  let complaints = "";
  child.stderr.on("data", (text) => (complaints += text));
  const exited = once(child, "exit");
  const running = () => child.exitCode === null && child.signalCode === null;

  async function stop(nudge = () => {}, signal = "SIGTERM") {
    const killAll = () => {
      try {
        process.kill(-Number(child.pid), "SIGKILL");
      } catch (error) {
        if (error.code !== "ESRCH") throw error;
      }
    };
    if (!running()) return;
    const [nudging, deadline] = [setInterval(nudge, 20), setTimeout(killAll, 10_000)];
    child.kill(signal);
    await exited;
    clearInterval(nudging);
    clearTimeout(deadline);
    killAll();
  }

  const knock = async () => {
    const socket = connect(port, HOST);
    await once(socket, "connect");
    socket.on("error", () => {}).destroy();
  };
  for (const deadline = Date.now() + 20_000; running() && Date.now() < deadline; await sleep(20)) {
    if (await knock().then(running, () => false)) return { stop };
  }
  await stop();
  throw new Error(`${command} did not start. ${complaints}`);
}
