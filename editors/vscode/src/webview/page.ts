// What both webviews are built with. Text enters the page only as text nodes, never as markup.

import type { Notice, Ready } from "../shared/messages";

const host = acquireVsCodeApi();

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(text: string, label: string, onClick: () => void): HTMLButtonElement {
  const made = element("button", "", text);
  made.title = made.ariaLabel = label;
  made.addEventListener("click", onClick);
  return made;
}

/** A page that shows either its content or a notice from the extension. */
export class Page<Incoming extends { type: string }, Outgoing> {
  private readonly notice = element("p", "notice");

  constructor(private readonly content: HTMLElement) {
    this.notice.role = "status";
    content.hidden = true;
    document.body.append(this.notice, content);
  }

  post(message: Outgoing | Ready): void {
    host.postMessage(message);
  }

  listen(receive: (message: Incoming) => void): void {
    const isNotice = (message: Incoming | Notice): message is Notice => message.type === "notice";
    window.addEventListener("message", ({ data }: MessageEvent<Incoming | Notice>) => {
      if (isNotice(data)) {
        this.showNotice(data.text);
      } else {
        receive(data);
      }
    });
    this.post({ type: "ready" });
  }

  showNotice(text: string): void {
    this.notice.textContent = text;
    [this.notice.hidden, this.content.hidden] = [false, true];
  }

  showContent(): void {
    [this.notice.hidden, this.content.hidden] = [true, false];
  }
}
