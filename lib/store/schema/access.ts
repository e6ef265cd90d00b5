import { bit, nullable, real, references, serial, table, text } from "./columns";

type Role = "viewer" | "operator" | "admin";

// The first four tables have the columns that better-auth expects, with dates as ISO text.
const stamped = { id: text(), createdAt: text(), updatedAt: text() };
const userId = references(text(), "users");

export const accessTables = {
  users: table(
    { ...stamped, name: text(), email: text(), emailVerified: bit(), image: nullable(text()), role: text<Role>() },
    { primaryKey: ["id"], unique: [["email"]] },
  ),
  signIns: table(
    { ...stamped, userId, token: text(), expiresAt: text(), ipAddress: nullable(text()), userAgent: nullable(text()) },
    { primaryKey: ["id"], unique: [["token"]], indexes: [["userId"]] },
  ),
  identities: table(
    {
      ...stamped,
      userId,
      accountId: text(),
      providerId: text(),
      password: nullable(text()),
      scope: nullable(text()),
      accessToken: nullable(text()),
      refreshToken: nullable(text()),
      idToken: nullable(text()),
      accessTokenExpiresAt: nullable(text()),
      refreshTokenExpiresAt: nullable(text()),
    },
    { primaryKey: ["id"], indexes: [["userId"]] },
  ),
  verifications: table(
    { ...stamped, identifier: text(), value: text(), expiresAt: text() },
    { primaryKey: ["id"], indexes: [["identifier"]] },
  ),
  apiTokens: table(
    { id: serial(), name: text(), role: text<Role>(), sha256: text(), createdBy: text(), createdAtMs: real() },
    { unique: [["sha256"], ["name"]] },
  ),
  auditLog: table({ id: serial(), atMs: real(), actor: text(), action: text(), path: text(), detail: text() }),
};
