// VS Code reads markup in some strings that look plain. These keep names and paths as they are.

/** Lenses and the status bar would draw the `$(0)` of an instance `P$(0)` as an icon. */
export function withoutIcons(text: string): string {
  return text.replace(/\$\([\w~-]+\)/g, "\\$&");
}

/** A notification would turn `[a](command:b)` into a link. It has no escape, hence the zero-width space. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
