# Served as /openapi.json. The tests hold every request and answer to it, and every route but the browser's pages.
openapi: 3.0.3
info:
  title: dopusk
  version: "1"
  description: >-
    Access control for an archive of technical documentation. A card that is hidden from a user answers exactly as a
    missing one does. Every answer carries X-Request-ID, which repeats the request's if it has one.
security: [{token: []}, {session: []}]

x-anchors: # not served
  - &text {type: string}
  - &texts {type: array, items: *text}
  - &flag {type: boolean}
  - &count {type: integer, minimum: 0}
  - &closed {type: object, additionalProperties: false}
  - &bytes {schema: {type: string, format: binary}}
  - &revision {type: string, description: The rules that the answer went by}
  - &cursor {type: string, nullable: true, description: Null on the last page}
  - &action {$ref: "#/components/schemas/Action"}
  - &context {$ref: "#/components/schemas/Context"}
  - &errors # of every route that needs a token
    "400": {$ref: "#/components/responses/Malformed"}
    "401": {$ref: "#/components/responses/Stranger"}
    "403": {$ref: "#/components/responses/Forbidden"}
    "429": {$ref: "#/components/responses/TooFast"}
    "500": {$ref: "#/components/responses/Failed"}
    "503": {$ref: "#/components/responses/Unsure"}
  - &bodyErrors
    <<: *errors
    "408": {$ref: "#/components/responses/TooSlow"}
    "413": {$ref: "#/components/responses/TooLarge"}
  - &missing {"404": {$ref: "#/components/responses/Missing"}}
  - &changeErrors {<<: *missing, "412": {$ref: "#/components/responses/Changed"}}
  - &card {$ref: "#/components/responses/Card"}
  - &userParameter {$ref: "#/components/parameters/user"}
  - &contextParameter {$ref: "#/components/parameters/context"}
  - &designation {$ref: "#/components/parameters/designation"}
  - &ifMatch {$ref: "#/components/parameters/ifMatch"}
  - &limit {$ref: "#/components/parameters/limit"}
  - &after {$ref: "#/components/parameters/cursor"}

paths:
  /v1/decide:
    post:
      operationId: decide
      summary: May a user do an action with a document?
      description: An unknown user, an unknown document and a hidden one all get false.
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Question"}}}}
      responses:
        <<: *bodyErrors
        "200":
          description: The decision
          content: {application/json: {schema: {<<: *closed, required: [allow, revision], properties: {allow: *flag, revision: *revision}}}}
  /v1/decide/batch:
    post:
      operationId: decideBatch
      summary: Many decisions from one revision
      description: One bad request fails them all.
      requestBody:
        required: true
        content:
          application/json:
            schema: {<<: *closed, required: [requests], properties: {requests: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Question"}}}}
      responses:
        <<: *bodyErrors
        "200":
          description: The decisions, in order
          content:
            application/json:
              schema:
                <<: *closed
                required: [results, revision]
                properties: {results: {type: array, items: {<<: *closed, required: [allow], properties: {allow: *flag}}}, revision: *revision}
  /v1/filter:
    post:
      operationId: filter
      summary: A user's scope, and a PostgreSQL condition for it (admins and applications)
      requestBody: {required: true, content: {application/json: {schema: {<<: *closed, properties: {user: *text, action: *action, context: *context}}}}}
      responses:
        <<: *bodyErrors
        "200": {description: The filter, content: {application/json: {schema: {$ref: "#/components/schemas/Filter"}}}}

  /v1/cards:
    get:
      operationId: listCards
      summary: The cards that a user may do an action with, in code-point order of designation
      parameters: &listing
        - *userParameter
        - *contextParameter
        - {name: action, in: query, description: "By default, card", schema: *action}
        - {name: product, in: query, description: Includes its parts, schema: *texts}
        - {name: type, in: query, schema: *texts}
        - {name: section, in: query, schema: *texts}
        - {name: class, in: query, schema: *texts}
        - {name: label, in: query, schema: *texts}
        - {name: status, in: query, description: "draft, active or annulled", schema: *texts}
        - {name: q, in: query, description: "The starts of words of the title, or a part of the designation", allowEmptyValue: true, schema: {type: string, maxLength: 250}}
        - {name: text, in: query, description: "All that q finds, and also words of fields, other forms of a Russian word, and a designation with no separators", allowEmptyValue: true, schema: {type: string, maxLength: 250}}
        - *limit
        - *after
      responses:
        <<: *errors
        "200":
          description: One page
          content:
            application/json:
              schema:
                <<: *closed
                required: [cards, total, next_cursor, revision]
                properties: {cards: {type: array, items: {$ref: "#/components/schemas/Card"}}, total: *count, next_cursor: *cursor, revision: *revision}
    post:
      operationId: registerCard
      summary: Register a card (needs register)
      description: The designation is required. The label is by default the registrar's clearance.
      parameters: [*userParameter, *contextParameter]
      requestBody: &draft {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Draft"}}}}
      responses: {<<: *bodyErrors, "201": *card, "409": {$ref: "#/components/responses/Taken"}}
  /v1/facets:
    get:
      operationId: countFacets
      summary: A whole listing counted by each filter, the largest count first
      description: It takes a listing's query as it is, and ignores limit and cursor.
      parameters: *listing
      responses:
        <<: *errors
        "200":
          description: The counts
          content:
            application/json:
              schema:
                <<: *closed
                required: [product, type, section, class, label, status]
                properties: {product: &facets {$ref: "#/components/schemas/Facets"}, type: *facets, section: *facets, class: *facets, label: *facets, status: *facets}
  /v1/cards/{designation}:
    parameters: [*designation, *userParameter, *contextParameter]
    get:
      operationId: getCard
      summary: One card (needs card)
      responses: {<<: [*errors, *missing], "200": *card}
    patch:
      operationId: editCard
      summary: Change a card, but not its label or designation (needs edit)
      parameters: [*ifMatch]
      requestBody: *draft
      responses: {<<: [*bodyErrors, *changeErrors], "200": *card}
    delete:
      operationId: deleteCard
      summary: Delete a card (needs delete)
      parameters: [*ifMatch]
      responses: &deleted {<<: [*errors, *changeErrors], "204": {description: Deleted}}
  /v1/cards/{designation}/rename:
    post:
      operationId: renameCard
      summary: Give a card another designation; it keeps its files and is classified anew (needs edit)
      description: A 409 if the new designation is taken, or a denial names the old one.
      parameters: [*designation, *userParameter, *contextParameter, *ifMatch]
      requestBody: {required: true, content: {application/json: {schema: {<<: *closed, required: [designation], properties: {designation: *text}}}}}
      responses: {<<: [*bodyErrors, *changeErrors], "200": *card, "409": {$ref: "#/components/responses/Taken"}}
  /v1/cards/{designation}/label:
    put:
      operationId: relabelCard
      summary: Change a card's label (needs relabel)
      parameters: [*designation, *userParameter, *contextParameter, *ifMatch]
      requestBody: {required: true, content: {application/json: {schema: {<<: *closed, required: [label], properties: {label: *text}}}}}
      responses: {<<: [*bodyErrors, *changeErrors], "200": *card}
  /v1/cards/{designation}/files/{name}:
    parameters: [*designation, &fileName {name: name, in: path, required: true, schema: *text}, *userParameter, *contextParameter, *ifMatch]
    get: &download
      operationId: downloadFile
      summary: A file's bytes, as an attachment (needs copy)
      parameters:
        - &version {name: version, in: query, description: "By default, the last", schema: {type: integer, minimum: 1}}
        - {name: Range, in: header, schema: *text}
      responses:
        <<: [*errors, *missing]
        "200": {description: The file, headers: {ETag: {required: true, description: Its SHA-256, schema: *text}}, content: {"*/*": *bytes}}
        "206": {description: The range, content: {"*/*": *bytes}}
        "304": {description: The client has this version}
        "412": {description: The file is not the one that the client means}
        "416": {description: The range is outside the file, content: {text/plain: {schema: *text}}}
    head: {<<: *download, operationId: probeFile, summary: The headers of a download (needs copy)}
    put:
      operationId: uploadFile
      summary: Add a file (201) or a version of it (200), up to 8 GiB (needs edit)
      parameters:
        - {name: replaces, in: query, description: The file whose next version this is; it takes the new name, schema: *text}
        - {name: note, in: query, description: Such as the change notice, schema: *text}
      requestBody: {content: {application/octet-stream: *bytes}}
      responses: {<<: [*bodyErrors, *changeErrors], "200": *card, "201": *card, "409": {$ref: "#/components/responses/Taken"}, "415": {$ref: "#/components/responses/Form"}}
    delete:
      operationId: deleteFile
      summary: Take a file off the card with all its versions (needs edit), or one version (needs delete)
      parameters: [{name: version, in: query, description: The others keep their numbers, schema: {type: integer, minimum: 1}}]
      responses: *deleted
  /v1/cards/{designation}/files/{name}/pages/{n}:
    get:
      operationId: viewPage
      summary: One page of a file, marked with the reader's login and the time (needs view)
      parameters:
        - *designation
        - *fileName
        - {name: "n", in: path, required: true, description: A 404 past the last, schema: {type: integer, minimum: 1}}
        - *userParameter
        - *contextParameter
        - *version
        - {name: size, in: query, description: The longer side in pixels, schema: {type: integer, minimum: 400, maximum: 6400, default: 1600}}
        - {name: turn, in: query, description: Degrees clockwise, schema: {type: integer, enum: [0, 90, 180, 270], default: 0}}
        - {name: language, in: query, description: "Of the words across a draft, an annulled card's page or a replaced version", schema: {type: string, enum: [en, ru], default: en}}
      responses:
        <<: [*errors, *missing]
        "200": {description: The page, content: {image/png: *bytes}}
        "415": {$ref: "#/components/responses/OnlyCopy"}
        "422": {$ref: "#/components/responses/Unviewable"}
        "503": {$ref: "#/components/responses/Busy"}

  /v1/who:
    get:
      operationId: who
      summary: Everyone who may do an action with a document (admins and auditors)
      parameters:
        - &askedAction {name: action, in: query, required: true, schema: *action}
        - &askedDocument {name: document, in: query, required: true, schema: *text}
        - *limit
        - *after
      responses:
        <<: *errors
        "200":
          description: One page of logins
          content:
            application/json:
              schema: {<<: *closed, required: [users, total, next_cursor, revision], properties: {users: *texts, total: *count, next_cursor: *cursor, revision: *revision}}
  /v1/explain:
    get:
      operationId: explain
      summary: A decision with the rules that bear on it (admins and auditors)
      parameters: [{name: user, in: query, required: true, schema: *text}, *askedAction, *askedDocument]
      responses:
        <<: *errors
        "200": {description: The explanation, content: {application/json: {schema: {$ref: "#/components/schemas/Explanation"}}}}

  /access/v1/evaluation:
    post:
      operationId: authzenEvaluation
      summary: "AuthZEN: one decision"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject, action, resource]
              properties: &entities
                subject: {$ref: "#/components/schemas/AccessSubject"}
                action: {$ref: "#/components/schemas/AccessAction"}
                resource: {$ref: "#/components/schemas/AccessResource"}
                context: *context
      responses:
        <<: *bodyErrors
        "200": {description: The decision, content: {application/json: {schema: &evaluated {$ref: "#/components/schemas/AccessDecision"}}}}
  /access/v1/evaluations:
    post:
      operationId: authzenEvaluations
      summary: "AuthZEN: many decisions from one revision"
      description: The entities at the top are defaults, which an item's own replace whole. A bad item is denied with its cause.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                <<: *entities
                evaluations: {type: array, nullable: true, maxItems: 1000, items: {type: object, properties: *entities}}
                options: {type: object, properties: {evaluations_semantic: {type: string, enum: [execute_all, deny_on_first_deny, permit_on_first_permit]}}}
      responses:
        <<: *bodyErrors
        "200":
          description: The decisions in order, or a single one if there were no items
          content:
            application/json:
              schema: {oneOf: [{<<: *closed, required: [evaluations], properties: {evaluations: {type: array, items: *evaluated}}}, *evaluated]}
  /access/v1/search/subject:
    post:
      operationId: authzenSearchSubjects
      summary: "AuthZEN: who may do an action with a document (admins and applications)"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject, action, resource]
              properties:
                <<: *entities
                subject: &sought {type: object, required: [type], properties: {type: *text}}
                page: &page {$ref: "#/components/schemas/AccessPageRequest"}
      responses: &foundEntities
        <<: *bodyErrors
        "200":
          description: One page
          content:
            application/json:
              schema:
                <<: *closed
                required: [page, results]
                properties:
                  page: {$ref: "#/components/schemas/AccessPage"}
                  results: {type: array, items: {<<: *closed, required: [type, id], properties: {type: {type: string, enum: [user, document]}, id: *text}}}
  /access/v1/search/resource:
    post:
      operationId: authzenSearchResources
      summary: "AuthZEN: the documents that a user may do an action with"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [subject, action, resource], properties: {<<: *entities, resource: *sought, page: *page}}}}
      responses: *foundEntities
  /access/v1/search/action:
    post:
      operationId: authzenSearchActions
      summary: "AuthZEN: what a user may do with a document"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject, resource]
              properties:
                subject: {$ref: "#/components/schemas/AccessSubject"}
                resource: {$ref: "#/components/schemas/AccessResource"}
                context: *context
                page: *page
      responses:
        <<: *bodyErrors
        "200":
          description: One page
          content:
            application/json:
              schema:
                <<: *closed
                required: [page, results]
                properties:
                  page: {$ref: "#/components/schemas/AccessPage"}
                  results: {type: array, items: {<<: *closed, required: [name], properties: {name: *action}}}
  /.well-known/authzen-configuration:
    get:
      operationId: authzenMetadata
      summary: "AuthZEN: where its routes are"
      security: []
      responses:
        "200":
          description: The metadata
          content:
            application/json:
              schema:
                <<: *closed
                required: [policy_decision_point, access_evaluation_endpoint, access_evaluations_endpoint, search_subject_endpoint, search_resource_endpoint, search_action_endpoint]
                properties:
                  policy_decision_point: *text
                  access_evaluation_endpoint: *text
                  access_evaluations_endpoint: *text
                  search_subject_endpoint: *text
                  search_resource_endpoint: *text
                  search_action_endpoint: *text

  /bundles/dopusk.tar.gz:
    get:
      operationId: getBundle
      summary: The policy and its data, for OPA agents (admins and applications)
      parameters:
        - {name: If-None-Match, in: header, schema: *text}
        - {name: Prefer, in: header, description: "`wait=N` holds the request for up to N seconds, until there is another bundle", schema: *text}
      responses:
        <<: *errors
        "200": {description: The bundle, headers: &etag {ETag: {required: true, schema: *text}}, content: {application/vnd.openpolicyagent.bundles: *bytes}}
        "304": {description: The agent has this bundle, headers: *etag}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus (admins and applications)
      responses:
        <<: *errors
        "200": {description: The metrics, content: {text/plain: {schema: *text}, application/vnd.google.protobuf: *bytes}}
  /v1/suspensions/{user}:
    parameters: [{name: user, in: path, required: true, schema: *text}]
    put:
      operationId: suspendUser
      summary: Disable a user at once, whatever the rules say (admins)
      requestBody: {content: {application/json: {schema: {<<: *closed, properties: {reason: *text}}}}}
      responses:
        <<: *bodyErrors
        "200":
          description: The suspension, which is in force
          content:
            application/json:
              schema: {<<: *closed, required: [user, reason, since], properties: {user: *text, reason: *text, since: {type: string, format: date-time}}}
        "404": &noUser {description: The rules have no such user, content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}}
    delete:
      operationId: resumeUser
      summary: Lift a user's suspension (admins)
      responses: {<<: *errors, "204": {description: The user is not suspended}, "404": *noUser}
  /v1/status:
    get:
      operationId: getStatus
      summary: Which rules are in force (admins and applications)
      responses:
        <<: *errors
        "200":
          description: The status
          content:
            application/json:
              schema:
                <<: *closed
                required: [revision, loaded_at, error, stale, cards]
                properties:
                  cluster:
                    <<: *closed
                    description: Only if several servers share the state
                    required: [servers]
                    properties:
                      servers:
                        type: array
                        items: {<<: *closed, required: [name, lag, silent_seconds], properties: {name: *text, lag: *count, silent_seconds: {type: number}}}
                  revision: *text
                  loaded_at: {type: string, format: date-time}
                  error: {type: string, nullable: true, description: Why the newest rules are not in force}
                  stale: {type: boolean, description: The git remote cannot be reached}
                  cards: *count
  /healthz:
    get: &health
      operationId: getHealth
      summary: Is the process alive?
      security: []
      responses: &well
        "200": {description: It is, content: {application/json: {schema: {<<: *closed, required: [status], properties: {status: *text}}}}}
    head: {<<: *health, operationId: probeHealth}
  /readyz:
    get: &readiness
      operationId: getReadiness
      summary: Can it answer?
      security: []
      responses: {<<: *well, "503": {$ref: "#/components/responses/Unready"}}
    head: {<<: *readiness, operationId: probeReadiness}
  /openapi.json:
    get:
      operationId: getOpenAPI
      summary: This document
      security: []
      responses: {"200": {description: OpenAPI 3.0, content: {application/json: {schema: {type: object, additionalProperties: true}}}}}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: From `dopusk token create`. An application's reads on behalf of any user and cannot write; a user's acts as that user.
    session:
      type: apiKey
      in: cookie
      name: dopusk_session
      description: A browser's, from signing in. It acts as its user. Over HTTPS the name starts with `__Host-`.

  parameters:
    designation: {name: designation, in: path, required: true, description: "Escaped, `/` included", schema: *text}
    user: {name: user, in: query, description: "On whose behalf. An application must give it, and only an admin may name another user", schema: *text}
    context: {name: context, in: query, content: {application/json: {schema: *context}}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
    cursor: {name: cursor, in: query, description: The next_cursor of the page before, allowEmptyValue: true, schema: *text}
    ifMatch: {name: If-Match, in: header, description: The ETag that the client last saw, schema: *text}

  responses:
    Card: {description: The card, headers: *etag, content: {application/json: {schema: {$ref: "#/components/schemas/Card"}}}}
    Malformed: {description: The request is malformed, content: &problem {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}}
    Stranger: {description: There is no valid token or session, headers: {WWW-Authenticate: {required: true, schema: *text}}, content: *problem}
    Forbidden: {description: The caller may not do this, content: *problem}
    Missing: {description: "There is no such card or file, or the card is hidden", content: *problem}
    TooSlow: {description: The body did not arrive in time, content: *problem}
    Taken: {description: The designation is taken, content: *problem}
    Changed: {description: The card has changed since that ETag, content: *problem}
    TooLarge: {description: The body is too large. JSON may have 4 MiB, content: *problem}
    Form: {description: "The body is a form, not the file's bytes", content: *problem}
    OnlyCopy: {description: A file of this kind can only be copied, content: *problem}
    Unviewable: {description: The file cannot be drawn, content: *problem}
    TooFast: {description: The token or the user is past its rate, headers: {Retry-After: {required: true, schema: *count}}, content: *problem}
    Busy: {description: Too many pages are being drawn, headers: {Retry-After: {required: true, schema: *count}}, content: *problem}
    Failed: {description: "The request failed, and allowed nothing", content: *problem}
    Unsure: {description: "The server cannot reach its shared state; a write may or may not have been made", headers: {Retry-After: {required: true, schema: *count}}, content: *problem}
    Unready: {description: "The rules are not loaded, the shared state cannot be reached, or the audit log cannot be written", content: *problem}

  schemas:
    Problem: {<<: *closed, description: RFC 9457, required: [type, title, status, detail], properties: {type: *text, title: *text, status: *count, detail: *text}}
    Action: {type: string, enum: [card, view, copy, register, edit, relabel, delete]}
    Context: {type: object, nullable: true, additionalProperties: true, description: For site policy. Only an application may give it}
    Question:
      <<: *closed
      required: [action, document]
      properties:
        user: *text
        action: *action
        context: *context
        document:
          description: "A designation; or, from an application, a document that it stores itself. If the catalog has it, the catalog's card counts"
          oneOf:
            - *text
            - <<: *closed
              required: [designation, label]
              properties: {<<: &description {label: *text, products: *texts, type: *text, section: *text, class: *text, status: &status {type: string, enum: [draft, active, annulled]}}, designation: *text}
    Card:
      <<: *closed
      required: [designation, system, title, products, type, section, class, corrected, label, status, fields, files, can]
      properties:
        <<: *description
        designation: *text
        as_typed: {type: string, description: If it was not registered in normal form}
        replaced_by: {type: string, description: A designation in normal form. No such card need exist}
        system: *text
        title: *text
        corrected: {type: array, description: What was set by hand, items: {type: string, enum: [type, section, class]}}
        fields: {type: object, additionalProperties: *text}
        files: {type: array, items: {$ref: "#/components/schemas/File"}}
        can: {type: array, description: The user's actions on it, items: *action}
    File:
      <<: *closed
      required: [name, size, versions]
      properties:
        name: *text
        size: &size {type: integer, format: int64, minimum: 0}
        versions:
          type: array
          description: Oldest first
          items: {<<: *closed, required: [version, size, added], properties: {version: *count, size: *size, added: {type: string, format: date-time}, by: *text, note: *text}}
    Draft:
      <<: *closed
      description: In an edit an absent member keeps its value, and null clears it.
      properties:
        designation: &clearable {type: string, nullable: true}
        title: *clearable
        label: *clearable
        type: *clearable
        section: *clearable
        class: *clearable
        status: {<<: *clearable, description: "draft, active or annulled. A cleared one is active"}
        replaced_by: *clearable
        products: {<<: *texts, nullable: true}
        fields: {type: object, nullable: true, additionalProperties: *clearable}
    Facets: {type: array, items: {<<: *closed, required: [id, name, count], properties: {id: *text, name: *text, count: *count}}}
    Filter:
      <<: *closed
      required: [scope, sql, revision]
      properties:
        scope:
          <<: *closed
          required: [grants, denials, hidden_products]
          properties: {grants: &rows {type: array, items: {$ref: "#/components/schemas/Row"}}, denials: *rows, hidden_products: *texts}
        sql: {<<: *closed, required: [where, args], properties: {where: *text, args: {type: array, description: $1 is the first, items: *texts}}}
        revision: *revision
    Row:
      <<: *closed
      required: [rule, what]
      properties:
        rule: *text
        what:
          <<: *closed
          description: "Every cell that is given must match, by any of its ids"
          properties: {document: *texts, product: *texts, type: *texts, section: *texts, class: *texts, label: *texts, status: *texts}

    Explanation:
      <<: *closed
      required: [allow, grants, denials, user, document, registered, action, date, revision, lacks_context, rules, causes, near_misses, for_others]
      properties:
        allow: *flag
        grants: *texts
        denials: *texts
        user:
          <<: *closed
          nullable: true
          required: [login, name, position, groups, role, clearance, disabled]
          properties: {login: *text, name: *text, position: *text, groups: *texts, role: *text, clearance: *text, disabled: *flag}
        document: {<<: *closed, nullable: true, required: [designation, products, type, section, class, label, status], properties: {<<: *description, designation: *text}}
        registered: *flag
        action: *action
        date: &date {type: string, format: date}
        revision: *revision
        lacks_context: {type: boolean, description: "Site policy reads a context, and none was given"}
        rules: &grounds {type: array, items: {$ref: "#/components/schemas/Ground"}}
        causes:
          type: array
          items:
            <<: *closed
            required: [kind, detail]
            properties: {kind: {type: string, enum: [unregistered, unknown_user, disabled_user, clearance, denial, role, no_grant]}, detail: *text}
        near_misses: &shortlist {<<: *closed, required: [rules, total], properties: {rules: *grounds, total: *count}}
        for_others: *shortlist
    Ground:
      <<: *closed
      required: [rule, effect, source, what]
      properties:
        rule: *text
        name: *text
        effect: {type: string, enum: [allow, deny]}
        action: *action
        source: {type: string, enum: [rules, site, built-in]}
        place: {type: string, description: "file:line"}
        who: *text
        what: *text
        reason: *text
        approved_by: *text
        from: *date
        until: *date
        covers_user: *texts
        covers_card: *texts
        but: {<<: *texts, description: Why it does not count}

    AccessSubject: {type: object, required: [type, id], properties: {type: {type: string, example: user}, id: *text, properties: {type: object}}}
    AccessAction: {type: object, required: [name], properties: {name: *action, properties: {type: object}}}
    AccessResource:
      type: object
      required: [type, id]
      properties:
        type: {type: string, example: document}
        id: {type: string, description: The designation}
        properties: {type: object, description: "From an application, a document that it stores itself; that needs a label. With no label and no products they are ignored, except for register. A misspelt name is a 400", properties: *description}
    AccessDecision:
      <<: *closed
      required: [decision]
      properties:
        decision: *flag
        context:
          <<: *closed
          description: Only if the question did not reach the policy
          properties: {reason: *text, error: {<<: *closed, required: [status, message], properties: {status: *count, message: *text}}}
    AccessPageRequest:
      type: object
      properties:
        token: {type: string, description: The next_token of the page before}
        limit: {<<: *count, nullable: true, description: "A page never has more than 1,000. With a token, it is the first page's or is left out"}
    AccessPage:
      <<: *closed
      required: [next_token, count, total]
      properties: {next_token: {type: string, description: Empty on the last page}, count: *count, total: *count}
