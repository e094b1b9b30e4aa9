// Streamlit calls this whenever the data changes. The editor lives on between calls.

import { Editor } from "./editor.js";

export default function ({ data, parentElement, setStateValue }) {
  let editor = parentElement.querySelector(".editor")?.editor;
  if (editor && editor.model.geographic !== data.network.geographic) {
    editor.close();
    editor = null;
  }
  editor ??= new Editor(parentElement, data);
  editor.receive(data, (message) => setStateValue("message", message));
  return () =>
    setTimeout(() => editor.root.isConnected || editor.closing.signal.aborted || editor.close());
}
