// What a store of numbered files does in a worker thread.
export { extendJournal } from "./journal.ts";
export { planSync } from "./plan.ts";
export { readArticles, readMessage } from "./read-articles.ts";
export { surveyFolder } from "./survey.ts";
