import { render } from "preact";
import { pressKey } from "./commands.ts";
import { startSession } from "./state/session.ts";
import { App } from "./views/app.tsx";

await startSession();
addEventListener("keydown", pressKey);
render(<App />, document.body);
