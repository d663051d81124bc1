/** The worker, as the page sees it: requests in turn, their progress, and a way to stop. */

import type { FromWorker, OpenFile, Reply, Settings, Tasks, ToWorker } from "./protocol";

/** The work was stopped, by the user or for newer work. */
export class Stopped extends Error {}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) {
    bytes[at] = binary.charCodeAt(at);
  }
  return bytes;
}

export async function unpackModule(base64: string): Promise<WebAssembly.Module> {
  const unpacked = new Blob([fromBase64(base64)]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

interface Job {
  files: OpenFile[];
  request: string;
  resolve: (reply: string) => void;
  reject: (error: Error) => void;
}

export class Engine {
  private readonly script = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
  private worker: Worker | undefined;
  private sentFiles: OpenFile[] | undefined;
  /** The first is running. */
  private jobs: Job[] = [];

  /** `onProgress` gets the share that is done, NaN while that is unknown, and null when there is no work. */
  constructor(
    private readonly module: WebAssembly.Module,
    private readonly onProgress: (share: number | null) => void,
  ) {}

  async ask<Kind extends keyof Tasks>(
    files: OpenFile[],
    settings: Settings,
    kind: Kind,
    task: Tasks[Kind][0],
  ): Promise<Reply<Tasks[Kind][1]>> {
    const request = JSON.stringify({ ...settings, task: { kind, ...task } });
    const reply = await new Promise<string>((resolve, reject) => {
      if (this.jobs.push({ files, request, resolve, reject }) === 1) {
        this.next();
      }
    });
    return JSON.parse(reply);
  }

  /** Drops the requests that have not begun. */
  dropWaiting(): void {
    this.jobs.splice(1).forEach((job) => job.reject(new Stopped()));
  }

  /** Ends all work. WebAssembly cannot be interrupted, so the next request gets a new worker. */
  stop(reason: Error = new Stopped()): void {
    if (this.jobs.length > 0) {
      this.worker?.terminate();
      this.worker = this.sentFiles = undefined;
      this.jobs.splice(0).forEach((job) => job.reject(reason));
      this.onProgress(null);
    }
  }

  private next(): void {
    const [job] = this.jobs;
    this.onProgress(job ? NaN : null);
    if (!job) {
      return;
    }
    const message: ToWorker = { request: job.request };
    if (!this.worker) {
      this.worker = new Worker(this.script);
      this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.receive(data);
      this.worker.onerror = (event) => this.stop(new Error(event.message));
      message.module = this.module;
    }
    if (this.sentFiles !== job.files) {
      message.files = this.sentFiles = job.files;
    }
    this.worker.postMessage(message);
  }

  private receive(message: FromWorker): void {
    if ("progress" in message) {
      this.onProgress(message.progress);
    } else if ("crash" in message) {
      this.stop(new Error(message.crash));
    } else {
      this.jobs.shift()?.resolve(message.reply);
      this.next();
    }
  }
}
