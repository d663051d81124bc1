/** Runs the library, one request at a time. */

import init, { Session } from "../generated/mgc_web.js";
import type { FromWorker, ToWorker } from "./protocol";

const PROGRESS_EVERY_MS = 100;

let session: Session | undefined;
let reported = 0;

function post(message: FromWorker): void {
  self.postMessage(message);
}

function reportProgress(progress: number): void {
  if (performance.now() - reported > PROGRESS_EVERY_MS) {
    reported = performance.now();
    post({ progress });
  }
}

Object.assign(self, { reportProgress });

self.onmessage = async ({ data: { module, files, request } }: MessageEvent<ToWorker>) => {
  try {
    if (module) {
      await init({ module_or_path: module });
    }
    if (files || !session) {
      const bytes = (files ?? []).map(({ content }) => (typeof content === "string" ? new TextEncoder().encode(content) : content));
      session?.free();
      session = new Session((files ?? []).map((file) => file.name), bytes);
    }
    post({ reply: session.ask(request) });
  } catch (error) {
    post({ crash: String(error) });
  }
};
