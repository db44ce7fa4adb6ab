FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build
RUN npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/package.json /app/openapi.yaml ./
COPY --from=build /app/node_modules ./node_modules
COPY --from=build /app/dist ./dist
COPY --from=build /app/assembly ./assembly
COPY --from=build /app/examples ./examples
# A volume that is mounted here takes this owner.
RUN install -d -o node -g node /store
USER node
EXPOSE 8080 9464
# The image holds no Redis: give REDIS_URL, and POSTERITY_API_KEYS for the API.
ENTRYPOINT ["node", "dist/posterity.js"]
CMD ["api", "--host", "0.0.0.0"]
