// The line to the server. Edits are numbered, and sent again until a receipt for them comes back,
// so none is lost to quick clicks, a refresh or a restart of the server.

import { recall, remember } from "./dom.js";

const FIRST_WAIT = 3000;
// Working out times along the roads of a country takes a while.
const FIRST_WAIT_WITH_ROADS = 15000;
const LONGEST_WAIT = 8000;

export class Outbox {
  constructor(scenario, onStalled) {
    this.storeKey = `relief-outbox-${scenario}`;
    this.sender = crypto.getRandomValues(new Uint32Array(2)).join("-");
    this.pending = recall(this.storeKey) ?? [];
    this.questions = {};
    this.onStalled = onStalled;
    this.count = 0;
    this.awaited = null;
    this.stalled = false;
  }

  add(edit) {
    this.pending.push({ ...edit, sender: this.sender, number: ++this.count });
    remember(this.storeKey, this.pending);
    this.flush();
  }

  // A question replaces an unanswered one on the same topic.
  ask(topic, about, onAnswer) {
    this.questions[topic] = { id: `${this.sender}-${++this.count}`, about, onAnswer };
    this.flush();
  }

  receive({ receipts, answers, heard, roads }, transmit) {
    this.firstWait = roads ? FIRST_WAIT_WITH_ROADS : FIRST_WAIT;
    this.transmit = transmit;
    this.pending = this.pending.filter((edit) => edit.number > (receipts[edit.sender] ?? 0));
    remember(this.storeKey, this.pending);
    for (const [topic, question] of Object.entries(this.questions)) {
      if (answers[topic]?.id !== question.id) continue;
      delete this.questions[topic];
      question.onAnswer(answers[topic].answer);
    }
    if (this.awaited?.includes(heard)) this.rest();
    this.flush();
    if (this.pending.length || !this.onEmpty) return;
    setTimeout(this.onEmpty);
    this.onEmpty = null;
  }

  // One message at a time: each new one would interrupt the server's work on the last.
  flush() {
    const idle = !this.pending.length && !Object.keys(this.questions).length;
    if (idle) this.rest();
    else if (this.transmit && !this.awaited) this.send(this.firstWait);
  }

  send(wait) {
    const id = `${this.sender}-${++this.count}`;
    this.awaited = [...(this.awaited ?? []), id];
    const questions = JSON.parse(JSON.stringify(this.questions));
    this.transmit({ id, edits: [...this.pending], questions });
    this.timer = setTimeout(() => {
      this.stalled = true;
      this.onStalled();
      this.send(Math.min(2 * wait, LONGEST_WAIT));
    }, wait);
  }

  rest() {
    clearTimeout(this.timer);
    this.awaited = null;
    this.stalled = false;
  }
}
