openapi: 3.1.0
info:
  title: Posterity
  version: 0.1.0
  description: Fits simulator models to data. Post a job, poll its status, and
    fetch the posterior.
components:
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
      description: Needed when the service has API keys.
  schemas:
    Bands:
      type: object
      propertyNames:
        type: string
      additionalProperties:
        type: object
        properties:
          mean:
            type: array
            items:
              type:
                - number
                - "null"
          sd:
            type: array
            items:
              type:
                - number
                - "null"
          quantiles:
            type: object
            propertyNames:
              type: string
            additionalProperties:
              type: array
              items:
                type:
                  - number
                  - "null"
        required:
          - mean
          - sd
          - quantiles
        additionalProperties: false
      description: For each output column, lists by row. Null where no simulation gave
        a value.
    DataInput:
      anyOf:
        - minItems: 1
          type: array
          items:
            type:
              - number
              - "null"
        - minItems: 1
          type: array
          items:
            minItems: 1
            type: array
            items:
              type:
                - number
                - "null"
        - type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 200
          additionalProperties:
            minItems: 1
            type: array
            items:
              type:
                - number
                - string
                - boolean
                - "null"
        - minItems: 1
          type: array
          items:
            type: object
            propertyNames:
              type: string
              minLength: 1
              maxLength: 200
            additionalProperties:
              type:
                - number
                - string
                - boolean
                - "null"
      description: A list of numbers, a list of rows, an object of named columns or a
        list of records. null is a missing value. Named columns may hold text
        and dates.
    Dataset:
      type: object
      properties:
        rows:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        columns:
          type: array
          items:
            type: object
            properties:
              name:
                type:
                  - string
                  - "null"
              first:
                type: array
                items:
                  type:
                    - number
                    - "null"
                description: Its first few values, to show how the file was read.
              texts:
                description: For a column of text or dates, the first few different ones.
                type: array
                items:
                  type: string
              problem:
                description: Why it is not plain numbers. Gaps can be masked, and text and dates
                  can be covariates.
                type: string
            required:
              - name
              - first
            additionalProperties: false
        notes:
          type: array
          items:
            type: string
          description: What was left out of the file, or assumed of it.
        id:
          type: string
      required:
        - rows
        - columns
        - notes
        - id
      additionalProperties: false
    Model:
      type: object
      properties:
        name:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
        description:
          type: string
          maxLength: 2000
        parameters:
          minItems: 1
          maxItems: 1000
          type: array
          items:
            type: object
            properties:
              name:
                type: string
                pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
              description:
                type: string
                maxLength: 2000
              size:
                description: "Makes it a vector: a number, a dimension of the data, the value of
                  a config entry, or an element for each label of a covariate."
                anyOf:
                  - type: integer
                    minimum: 1
                    maximum: 10000
                  - type: string
                    enum:
                      - rows
                      - columns
                      - covariates
                  - type: object
                    properties:
                      config:
                        type: string
                        pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                    required:
                      - config
                    additionalProperties: false
                  - type: object
                    properties:
                      levels:
                        type: string
                        pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                    required:
                      - levels
                    additionalProperties: false
              low:
                description: The least value that the model can take. A prior that goes below it
                  is refused.
                type: number
              high:
                type: number
              prior:
                description: The default. Without one, each job must give a prior.
                $ref: "#/components/schemas/Prior"
            required:
              - name
            additionalProperties: false
        constraints:
          description: Inequalities that hold in every job.
          maxItems: 100
          type: array
          items:
            type: string
            maxLength: 500
        config:
          description: Settings that a job may give.
          type: object
          propertyNames:
            type: string
            pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
          additionalProperties:
            type: object
            properties:
              type:
                type: string
                enum:
                  - number
                  - integer
                  - boolean
                  - string
                  - vector
                  - matrix
              description:
                type: string
                maxLength: 2000
              default:
                anyOf:
                  - type: number
                  - type: boolean
                  - type: string
                  - type: array
                    items:
                      type: number
                  - type: array
                    items:
                      type: array
                      items:
                        type: number
              low:
                type: number
              high:
                type: number
              choices:
                minItems: 1
                maxItems: 100
                type: array
                items:
                  type: string
                  maxLength: 200
            required:
              - type
            additionalProperties: false
        output:
          type: object
          properties:
            columns:
              description: By default, every column of the data that is not a covariate.
              minItems: 1
              maxItems: 10000
              type: array
              items:
                type: string
                minLength: 1
                maxLength: 200
            rows:
              description: A fixed number of rows. By default, as many as the data have.
              type: integer
              minimum: 1
              maximum: 9007199254740991
            maxRows:
              description: Lets the number of rows vary from one simulation to the next, up to
                this.
              type: integer
              minimum: 1
              maximum: 9007199254740991
            order:
              description: "How a module or a program fills one flat list: row by row, or each
                column in turn."
              type: string
              enum:
                - rows
                - columns
            defaultRows:
              description: The rows to simulate when a job gives only observedSummaries.
              type: integer
              minimum: 1
              maximum: 9007199254740991
          additionalProperties: false
        noise:
          type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 200
          additionalProperties:
            $ref: "#/components/schemas/Noise"
          description: For each simulated column, the noise through which the model's
            output is seen.
        structure:
          $ref: "#/components/schemas/Structure"
        covariates:
          description: Columns of the data that the model reads but does not simulate.
          maxItems: 1000
          type: array
          items:
            type: string
            pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
        otherCovariates:
          description: Whether all remaining columns form a matrix of covariates.
          type: boolean
        capabilities:
          default:
            - simulate
          description: The functions that the model has.
          minItems: 1
          type: array
          items:
            type: string
            enum:
              - simulate
              - summarize
              - logLikelihood
              - gradient
              - estimatingFunction
        summaries:
          description: The default, where that is not the model's summarize function.
          minItems: 1
          maxItems: 100
          type: array
          items:
            $ref: "#/components/schemas/Summary"
        summaryNames:
          description: What the summarize function returns.
          minItems: 1
          maxItems: 10000
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
        summariesUseObserved:
          description: Whether the summarize function reads the observed data.
          type: boolean
        modules:
          description: The parts of the likelihood in order, each with the parameters that
            it introduces.
          minItems: 2
          maxItems: 16
          type: array
          items:
            type: object
            properties:
              name:
                type: string
                pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
              parameters:
                type: array
                items:
                  type: string
                  pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
            required:
              - name
              - parameters
            additionalProperties: false
        readsMissing:
          description: Whether logLikelihood can take a row of which some cells are
            missing, and so NaN.
          type: boolean
        equations:
          description: How many values the estimating function gives for each row.
          type: integer
          minimum: 1
          maximum: 1000
        timeoutSeconds:
          description: How long one call of the model may take.
          type: number
          exclusiveMinimum: 0
          maximum: 86400
        id:
          type: string
        origin:
          type: string
          enum:
            - built-in
            - operator
            - uploaded
        host:
          type: string
          enum:
            - wasm
            - module
            - program
        methods:
          type: array
          items:
            type: string
        configSchema:
          type: object
          propertyNames:
            type: string
          additionalProperties: {}
          description: A JSON Schema.
      required:
        - name
        - parameters
        - capabilities
        - id
        - origin
        - host
        - methods
        - configSchema
      additionalProperties: false
    ModelCheck:
      type: object
      properties:
        ok:
          type: boolean
          description: Whether no finding is an error.
        findings:
          type: array
          items:
            type: object
            properties:
              severity:
                type: string
                enum:
                  - error
                  - warning
              code:
                type: string
              message:
                type: string
            required:
              - severity
              - code
              - message
            additionalProperties: false
        simulations:
          type: object
          properties:
            total:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            failed:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
          required:
            - total
            - failed
          additionalProperties: false
        shape:
          anyOf:
            - type: object
              properties:
                fewestRows:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
                mostRows:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
                columns:
                  type: array
                  items:
                    type: string
              required:
                - fewestRows
                - mostRows
                - columns
              additionalProperties: false
            - type: "null"
        secondsPerSimulation:
          description: With its summaries, and without start-up.
          type:
            - number
            - "null"
        summaries:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              min:
                type: number
              median:
                type: number
              max:
                type: number
              observed:
                type:
                  - number
                  - "null"
            required:
              - name
              - min
              - median
              - max
              - observed
            additionalProperties: false
          description: The first hundred, over simulations from the prior.
      required:
        - ok
        - findings
        - simulations
        - shape
        - secondsPerSimulation
        - summaries
      additionalProperties: false
    Noise:
      oneOf:
        - type: object
          properties:
            dist:
              type: string
              const: normal
            sd:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: The additive sd.
            proportional:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: An sd as a share of the output. The two variances add.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: log-normal
            sdLog:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: The sd of the logarithm. The output is the median.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
            - sdLog
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: student-t
            scale:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: Multiplies a standard t.
            df:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: The degrees of freedom.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
            - scale
            - df
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: poisson
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: negative-binomial
            size:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: The variance is mean + mean² / size.
            overdispersion:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: In place of size, its inverse.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: binomial
            trials:
              anyOf:
                - type: integer
                  minimum: 0
                  maximum: 9007199254740991
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: integer
                    minimum: 0
                    maximum: 9007199254740991
              description: The output is the chance of success in each.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
            - trials
          additionalProperties: false
      description: Independent noise about the model's output. A field is a number, a
        list with one for each row, or the name of a parameter or of a column of
        the data.
    NoiseInput:
      oneOf:
        - type: object
          properties:
            dist:
              type: string
              const: normal
            sd:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: The additive sd.
            proportional:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: An sd as a share of the output. The two variances add.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: log-normal
            sdLog:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: The sd of the logarithm. The output is the median.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
            - sdLog
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: student-t
            scale:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: Multiplies a standard t.
            df:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: The degrees of freedom.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
            - scale
            - df
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: poisson
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: negative-binomial
            size:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: The variance is mean + mean² / size.
            overdispersion:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: In place of size, its inverse.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: binomial
            trials:
              anyOf:
                - type: integer
                  minimum: 0
                  maximum: 9007199254740991
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: integer
                    minimum: 0
                    maximum: 9007199254740991
              description: The output is the chance of success in each.
            lowerLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or below it says only that. It cannot be a parameter.
            upperLimit:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 1
                  type: array
                  items:
                    type: number
              description: A value at or above it says only that. It cannot be a parameter.
          required:
            - dist
            - trials
          additionalProperties: false
      description: Independent noise about the model's output. A field is a number, a
        list with one for each row, or the name of a parameter or of a column of
        the data.
    PredictionInput:
      type: object
      properties:
        rows:
          description: How many rows to simulate, the data's own included. Evenly spaced
            covariates are carried on.
          type: integer
          minimum: 1
          maximum: 100000
        covariates:
          description: New rows, as named columns. One value stands for every row, and a
            column left out stays as it was.
          type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 200
          additionalProperties:
            anyOf:
              - anyOf:
                  - type: number
                  - type: string
                    maxLength: 500
              - minItems: 1
                maxItems: 100000
                type: array
                items: {}
        config:
          description: Settings of the model to change.
          type: object
          propertyNames:
            type: string
          additionalProperties: {}
        set:
          description: 'Parameters to change: to a number, or to an expression of the
            fitted ones such as "0.5 * beta".'
          type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 300
          additionalProperties:
            anyOf:
              - anyOf:
                  - type: number
                  - type: string
                    maxLength: 500
              - minItems: 1
                maxItems: 10000
                type: array
                items:
                  anyOf:
                    - type: number
                    - type: string
                      maxLength: 500
        derived:
          description: Expressions of the parameters and the simulated columns, such as
            "max(y)", beside the fit's own.
          type: object
          propertyNames:
            type: string
            pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
          additionalProperties:
            type: string
            minLength: 1
            maxLength: 500
        baseline:
          default: false
          description: Also simulate without set and config, on the same random numbers,
            and give the differences.
          type: boolean
        from:
          description: By default the posterior of a finished job, and the prior of one
            that is written out.
          type: string
          enum:
            - posterior
            - prior
        draws:
          description: One simulation is run at each. By default 4,000 for WebAssembly,
            else 1,000, and fewer for many rows.
          type: integer
          minimum: 10
          maximum: 1000000
        simulate:
          description: False gives only derived values, from all the draws. By default
            true, if the model can.
          type: boolean
        seed:
          description: By default the fit's, so that all its scenarios share random numbers.
          anyOf:
            - type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            - type: string
              maxLength: 1000
        budget:
          default: {}
          description: Hard ceilings. A job that reaches one succeeds with the best valid
            result that it has.
          type: object
          properties:
            simulations:
              type: integer
              minimum: 1
              maximum: 10000000000000
            seconds:
              type: number
              exclusiveMinimum: 0
              maximum: 2000000
          additionalProperties: false
        labels:
          default: []
          description: For finding the job again.
          maxItems: 20
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
        priority:
          default: normal
          description: Orders your own jobs. It cannot crowd out another key's.
          type: string
          enum:
            - high
            - normal
            - low
      additionalProperties: false
    Prior:
      oneOf:
        - type: object
          properties:
            dist:
              type: string
              const: uniform
            low:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            high:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - low
            - high
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: log-uniform
            low:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            high:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - low
            - high
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: normal
            mean:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            sd:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - mean
            - sd
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: truncated-normal
            mean:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            sd:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            low:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            high:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - mean
            - sd
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: log-normal
            meanLog:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
              description: Mean of the logarithm.
            sdLog:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - meanLog
            - sdLog
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: exponential
            rate:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            shift:
              description: Added to each draw.
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - rate
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: gamma
            shape:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            rate:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - shape
            - rate
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: inverse-gamma
            shape:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            scale:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - shape
            - scale
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: beta
            alpha:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            beta:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - alpha
            - beta
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: student-t
            df:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            location:
              default: 0
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            scale:
              default: 1
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - df
            - location
            - scale
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: half-normal
            sd:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
              description: The sd of the normal before it is folded.
          required:
            - dist
            - sd
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: half-cauchy
            scale:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - scale
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: laplace
            location:
              default: 0
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            scale:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - location
            - scale
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: multivariate-normal
            mean:
              minItems: 1
              maxItems: 1000
              type: array
              items:
                type: number
            covariance:
              minItems: 1
              maxItems: 1000
              type: array
              items:
                maxItems: 1000
                type: array
                items:
                  type: number
          required:
            - dist
            - mean
            - covariance
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: discrete-uniform
            low:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            high:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
              description: Included, as low is.
          required:
            - dist
            - low
            - high
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: poisson
            rate:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - rate
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: categorical
            values:
              anyOf:
                - minItems: 2
                  maxItems: 1000
                  type: array
                  items:
                    type: number
                - minItems: 2
                  maxItems: 1000
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 200
              description: In no order. Texts are 0, 1 and so on in the draws and in
                WebAssembly.
            probs:
              description: One for each value, or the name of a vector with a dirichlet prior.
                By default equal.
              anyOf:
                - type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - values
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: dirichlet
            alpha:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 2
                  maxItems: 1000
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: One for all the elements of a vector, or one for each. The elements
                sum to 1.
          required:
            - dist
            - alpha
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: constant
            value:
              anyOf:
                - type: number
                - minItems: 1
                  type: array
                  items:
                    type: number
          required:
            - dist
            - value
          additionalProperties: false
      description: A parameter's prior. A one-dimensional kind applies to each element
        of a vector. Another parameter's name may stand in place of a number.
    PriorInput:
      oneOf:
        - type: object
          properties:
            dist:
              type: string
              const: uniform
            low:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            high:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - low
            - high
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: log-uniform
            low:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            high:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - low
            - high
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: normal
            mean:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            sd:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - mean
            - sd
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: truncated-normal
            mean:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            sd:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            low:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            high:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - mean
            - sd
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: log-normal
            meanLog:
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
              description: Mean of the logarithm.
            sdLog:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - meanLog
            - sdLog
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: exponential
            rate:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            shift:
              description: Added to each draw.
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - rate
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: gamma
            shape:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            rate:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - shape
            - rate
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: inverse-gamma
            shape:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            scale:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - shape
            - scale
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: beta
            alpha:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            beta:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - alpha
            - beta
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: student-t
            df:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            location:
              default: 0
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            scale:
              default: 1
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - df
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: half-normal
            sd:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
              description: The sd of the normal before it is folded.
          required:
            - dist
            - sd
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: half-cauchy
            scale:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - scale
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: laplace
            location:
              default: 0
              anyOf:
                - type: number
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
            scale:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - scale
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: multivariate-normal
            mean:
              minItems: 1
              maxItems: 1000
              type: array
              items:
                type: number
            covariance:
              minItems: 1
              maxItems: 1000
              type: array
              items:
                maxItems: 1000
                type: array
                items:
                  type: number
          required:
            - dist
            - mean
            - covariance
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: discrete-uniform
            low:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            high:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
              description: Included, as low is.
          required:
            - dist
            - low
            - high
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: poisson
            rate:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - rate
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: categorical
            values:
              anyOf:
                - minItems: 2
                  maxItems: 1000
                  type: array
                  items:
                    type: number
                - minItems: 2
                  maxItems: 1000
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 200
              description: In no order. Texts are 0, 1 and so on in the draws and in
                WebAssembly.
            probs:
              description: One for each value, or the name of a vector with a dirichlet prior.
                By default equal.
              anyOf:
                - type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
          required:
            - dist
            - values
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: dirichlet
            alpha:
              anyOf:
                - type: number
                  exclusiveMinimum: 0
                - type: string
                  pattern: ^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$
                - minItems: 2
                  maxItems: 1000
                  type: array
                  items:
                    type: number
                    exclusiveMinimum: 0
              description: One for all the elements of a vector, or one for each. The elements
                sum to 1.
          required:
            - dist
            - alpha
          additionalProperties: false
        - type: object
          properties:
            dist:
              type: string
              const: constant
            value:
              anyOf:
                - type: number
                - minItems: 1
                  type: array
                  items:
                    type: number
          required:
            - dist
            - value
          additionalProperties: false
      description: A parameter's prior. A one-dimensional kind applies to each element
        of a vector. Another parameter's name may stand in place of a number.
    Problem:
      type: object
      properties:
        type:
          type: string
          description: Names the kind of problem, and never changes.
        title:
          type: string
        status:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        detail:
          type: string
          description: What is wrong and how to mend it.
        errors:
          type: array
          items:
            type: object
            properties:
              field:
                type: string
              message:
                type: string
            required:
              - field
              - message
            additionalProperties: false
        requestId:
          type: string
          description: As in the service's log.
      required:
        - type
        - title
        - status
        - detail
        - requestId
      additionalProperties: false
    Result:
      type: object
      properties:
        method:
          type: string
        seed:
          type:
            - number
            - string
        stopReason:
          type: string
          enum:
            - converged
            - completed
            - tolerance-reached
            - acceptance-rate
            - iteration-limit
            - simulation-budget
            - time-budget
            - cancelled
            - running
        parameters:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              mean:
                type: number
              sd:
                type: number
              quantiles:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type: number
                description: At 0.025, 0.05, 0.25, 0.5, 0.75, 0.95 and 0.975.
              probabilities:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type: number
                description: For a categorical parameter, that of each value. Its mean and
                  quantiles then say little.
              ess:
                type: number
                description: "Effective sample size: Kish's for weighted draws, the
                  rank-normalised bulk size for chains."
              mcse:
                description: Monte Carlo standard error of the mean.
                type:
                  - number
                  - "null"
              rhat:
                description: Rank-normalised split R-hat. Chains only; null if they never moved.
                type:
                  - number
                  - "null"
              tailEss:
                description: Effective size at the 5% and 95% quantiles. Chains only.
                type:
                  - number
                  - "null"
            required:
              - name
              - mean
              - sd
              - quantiles
              - ess
              - mcse
            additionalProperties: false
        derived:
          description: Those that the job asked for.
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              mean:
                type: number
              sd:
                type: number
              quantiles:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type: number
                description: At 0.025, 0.05, 0.25, 0.5, 0.75, 0.95 and 0.975.
              probabilities:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type: number
                description: For a categorical parameter, that of each value. Its mean and
                  quantiles then say little.
              ess:
                type: number
                description: "Effective sample size: Kish's for weighted draws, the
                  rank-normalised bulk size for chains."
              mcse:
                description: Monte Carlo standard error of the mean.
                type:
                  - number
                  - "null"
              rhat:
                description: Rank-normalised split R-hat. Chains only; null if they never moved.
                type:
                  - number
                  - "null"
              tailEss:
                description: Effective size at the 5% and 95% quantiles. Chains only.
                type:
                  - number
                  - "null"
            required:
              - name
              - mean
              - sd
              - quantiles
              - ess
              - mcse
            additionalProperties: false
        predictions:
          description: In a prediction's result.
          $ref: "#/components/schemas/Bands"
        curves:
          description: The predictions before the declared noise was added.
          $ref: "#/components/schemas/Bands"
        baseline:
          description: The predictions with nothing set or configured, if they were asked
            for.
          $ref: "#/components/schemas/Bands"
        differences:
          description: Each trajectory less its baseline.
          $ref: "#/components/schemas/Bands"
        data:
          type: object
          properties:
            rows:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            masked:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
              description: The cells that were missing.
            covariates:
              description: How those of text or dates were coded.
              type: object
              propertyNames:
                type: string
              additionalProperties:
                anyOf:
                  - type: object
                    properties:
                      levels:
                        type: array
                        items:
                          type: string
                        description: The labels that the codes 0, 1 and so on stand for.
                    required:
                      - levels
                    additionalProperties: false
                  - type: object
                    properties:
                      origin:
                        type: string
                        description: The earliest date or time, from which the days are counted.
                    required:
                      - origin
                    additionalProperties: false
          required:
            - rows
            - masked
          additionalProperties: false
          description: The data that a model was fitted to.
        draws:
          type: object
          properties:
            count:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            chains:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weighted:
              type: boolean
          required:
            - count
            - chains
            - weighted
          additionalProperties: false
        simulations:
          type: object
          properties:
            total:
              type: number
            failed:
              type: number
            failures:
              description: Some inputs that failed.
              type: array
              items:
                type: object
                properties:
                  parameters:
                    type: object
                    propertyNames:
                      type: string
                    additionalProperties:
                      type: number
                  reason:
                    type: string
                required:
                  - parameters
                  - reason
                additionalProperties: false
          required:
            - total
            - failed
          additionalProperties: false
        verdict:
          type: string
          enum:
            - sound
            - caution
            - unreliable
          description: Unreliable if any warning is grave, else caution if any is a
            caution. Notes leave it sound.
        warnings:
          type: array
          items:
            type: object
            properties:
              code:
                type: string
              severity:
                type: string
                enum:
                  - note
                  - caution
                  - grave
              message:
                type: string
            required:
              - code
              - severity
              - message
            additionalProperties: false
        details:
          type: object
          propertyNames:
            type: string
          additionalProperties: {}
          description: What is particular to the method.
        provenance:
          type: object
          properties:
            version:
              type: string
            model:
              anyOf:
                - type: object
                  properties:
                    name:
                      type: string
                    hash:
                      type: string
                  required:
                    - name
                    - hash
                  additionalProperties: false
                - type: "null"
            job:
              type: object
              propertyNames:
                type: string
              additionalProperties: {}
              description: The job with every default filled in. Submit it to get the same
                draws.
          required:
            - version
            - model
            - job
          additionalProperties: false
      required:
        - method
        - seed
        - stopReason
        - parameters
        - draws
        - simulations
        - verdict
        - warnings
        - details
        - provenance
      additionalProperties: false
    Status:
      type: object
      properties:
        id:
          type: string
        state:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
        method:
          type: string
        model:
          type:
            - string
            - "null"
        seed:
          type:
            - number
            - string
        labels:
          type: array
          items:
            type: string
        priority:
          type: string
          enum:
            - high
            - normal
            - low
        progress:
          type: object
          properties:
            fraction:
              type: number
              description: From 0 to 1. An estimate, where the method decides for itself when
                to stop.
            simulations:
              type: number
              description: Finished so far.
            stage:
              type:
                - string
                - "null"
            rate:
              description: Simulations a second, lately.
              type:
                - number
                - "null"
            seconds:
              type: number
              description: Time spent running.
            secondsLeft:
              type:
                - number
                - "null"
            tolerance:
              type: number
            acceptanceRate:
              type: number
          required:
            - fraction
            - simulations
            - stage
            - rate
            - seconds
            - secondsLeft
          additionalProperties: false
        hasResult:
          type: boolean
          description: Whether there is a result to fetch. While the job runs it is a
            partial one.
        notice:
          description: Why the job cannot move, if no worker can run it.
          type:
            - string
            - "null"
        error:
          anyOf:
            - type: object
              properties:
                code:
                  type: string
                message:
                  type: string
              required:
                - code
                - message
              additionalProperties: false
            - type: "null"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        startedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
            - type: "null"
        finishedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
            - type: "null"
        expiresAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
            - type: "null"
          description: When a finished job is deleted.
      required:
        - id
        - state
        - method
        - model
        - seed
        - labels
        - priority
        - progress
        - hasResult
        - notice
        - error
        - createdAt
        - startedAt
        - finishedAt
        - expiresAt
      additionalProperties: false
    Structure:
      type: object
      properties:
        group:
          description: The covariate whose values mark groups of rows.
          anyOf:
            - type: string
              minLength: 1
              maxLength: 200
            - type: "null"
        time:
          description: The covariate that orders the rows of a group.
          anyOf:
            - type: string
              minLength: 1
              maxLength: 200
            - type: "null"
        independent:
          description: Whether rows are independent, given the parameters.
          type: boolean
      additionalProperties: false
      description: How the rows of the data are related, for learned summaries. What
        is left out is inferred, and null says that there is none.
    StructureInput:
      type: object
      properties:
        group:
          description: The covariate whose values mark groups of rows.
          anyOf:
            - type: string
              minLength: 1
              maxLength: 200
            - type: "null"
        time:
          description: The covariate that orders the rows of a group.
          anyOf:
            - type: string
              minLength: 1
              maxLength: 200
            - type: "null"
        independent:
          description: Whether rows are independent, given the parameters.
          type: boolean
      additionalProperties: false
      description: How the rows of the data are related, for learned summaries. What
        is left out is inferred, and null says that there is none.
    Summary:
      anyOf:
        - type: string
          enum:
            - model
            - learned
            - identity
            - sorted
            - mean
            - sd
            - variance
            - median
            - mad
            - min
            - max
            - skewness
            - kurtosis
            - zeros
            - count
        - oneOf:
            - type: object
              properties:
                name:
                  type: string
                  enum:
                    - model
                    - learned
                    - identity
                    - sorted
                    - mean
                    - sd
                    - variance
                    - median
                    - mad
                    - min
                    - max
                    - skewness
                    - kurtosis
                    - zeros
                    - count
              required:
                - name
              additionalProperties: false
            - type: object
              properties:
                name:
                  type: string
                  const: quantiles
                probs:
                  minItems: 1
                  maxItems: 1000
                  type: array
                  items:
                    type: number
                    minimum: 0
                    maximum: 1
              required:
                - name
                - probs
              additionalProperties: false
            - type: object
              properties:
                name:
                  type: string
                  const: moments
                orders:
                  minItems: 1
                  maxItems: 20
                  type: array
                  items:
                    type: integer
                    minimum: 1
                    maximum: 20
                  description: Means of these powers.
              required:
                - name
                - orders
              additionalProperties: false
            - type: object
              properties:
                name:
                  type: string
                  const: autocorrelation
                lags:
                  minItems: 1
                  maxItems: 1000
                  type: array
                  items:
                    type: integer
                    minimum: 0
                    maximum: 9007199254740991
              required:
                - name
                - lags
              additionalProperties: false
            - type: object
              properties:
                name:
                  type: string
                  const: autocovariance
                lags:
                  minItems: 1
                  maxItems: 1000
                  type: array
                  items:
                    type: integer
                    minimum: 0
                    maximum: 9007199254740991
                centered:
                  description: By default, about the mean with divisor n. If false, the mean
                    lagged product.
                  type: boolean
              required:
                - name
                - lags
              additionalProperties: false
      description: A statistic of each column of the data. "model" stands for the
        model's own, and "learned" for some that are learned from simulations.
    SummaryInput:
      anyOf:
        - type: string
          enum:
            - model
            - learned
            - identity
            - sorted
            - mean
            - sd
            - variance
            - median
            - mad
            - min
            - max
            - skewness
            - kurtosis
            - zeros
            - count
        - oneOf:
            - type: object
              properties:
                name:
                  type: string
                  enum:
                    - model
                    - learned
                    - identity
                    - sorted
                    - mean
                    - sd
                    - variance
                    - median
                    - mad
                    - min
                    - max
                    - skewness
                    - kurtosis
                    - zeros
                    - count
              required:
                - name
              additionalProperties: false
            - type: object
              properties:
                name:
                  type: string
                  const: quantiles
                probs:
                  minItems: 1
                  maxItems: 1000
                  type: array
                  items:
                    type: number
                    minimum: 0
                    maximum: 1
              required:
                - name
                - probs
              additionalProperties: false
            - type: object
              properties:
                name:
                  type: string
                  const: moments
                orders:
                  minItems: 1
                  maxItems: 20
                  type: array
                  items:
                    type: integer
                    minimum: 1
                    maximum: 20
                  description: Means of these powers.
              required:
                - name
                - orders
              additionalProperties: false
            - type: object
              properties:
                name:
                  type: string
                  const: autocorrelation
                lags:
                  minItems: 1
                  maxItems: 1000
                  type: array
                  items:
                    type: integer
                    minimum: 0
                    maximum: 9007199254740991
              required:
                - name
                - lags
              additionalProperties: false
            - type: object
              properties:
                name:
                  type: string
                  const: autocovariance
                lags:
                  minItems: 1
                  maxItems: 1000
                  type: array
                  items:
                    type: integer
                    minimum: 0
                    maximum: 9007199254740991
                centered:
                  description: By default, about the mean with divisor n. If false, the mean
                    lagged product.
                  type: boolean
              required:
                - name
                - lags
              additionalProperties: false
      description: A statistic of each column of the data. "model" stands for the
        model's own, and "learned" for some that are learned from simulations.
paths:
  /v1/jobs:
    post:
      operationId: submitJob
      summary: Submit a job
      tags: &a1
        - jobs
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                model:
                  description: A model's name or id, with its settings if it has any.
                  anyOf:
                    - type: string
                      minLength: 1
                      maxLength: 200
                    - type: object
                      properties:
                        name:
                          type: string
                          minLength: 1
                          maxLength: 200
                        config:
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties: {}
                      required:
                        - name
                      additionalProperties: false
                data:
                  $ref: "#/components/schemas/DataInput"
                dataset:
                  description: The id of an uploaded table, in place of data.
                  type: string
                  minLength: 1
                  maxLength: 200
                columns:
                  description: 'The columns of the data to use, by name or number. { "y": "Mass
                    (kg)" } also renames them.'
                  anyOf:
                    - minItems: 1
                      maxItems: 10000
                      type: array
                      items:
                        anyOf:
                          - type: string
                            minLength: 1
                            maxLength: 200
                          - type: integer
                            minimum: 1
                            maximum: 9007199254740991
                    - type: object
                      propertyNames:
                        type: string
                        minLength: 1
                        maxLength: 200
                      additionalProperties:
                        anyOf:
                          - type: string
                            minLength: 1
                            maxLength: 200
                          - type: integer
                            minimum: 1
                            maximum: 9007199254740991
                where:
                  type: string
                  minLength: 1
                  maxLength: 2000
                  description: Keeps only the rows that meet it, such as "site == 'A' and day >=
                    3".
                missing:
                  description: 'By default "mask": cells that are missing from a simulated column
                    are blanked in every simulation too. "drop" leaves out each
                    row that has a missing value, and warns.'
                  type: string
                  enum:
                    - mask
                    - refuse
                    - drop
                dateOrder:
                  description: How to read dates such as 03/04/2024, if the data leave it open.
                  type: string
                  enum:
                    - day-first
                    - month-first
                    - year-first
                observedSummaries:
                  description: In place of data.
                  minItems: 1
                  maxItems: 10000
                  type: array
                  items:
                    type: number
                observations:
                  description: With observedSummaries, how many rows they summarise.
                  type: integer
                  minimum: 1
                  maximum: 10000000
                prior:
                  description: Overrides the model's default, parameter by parameter, and may add
                    one that only a prior or the noise uses.
                  type: object
                  propertyNames:
                    type: string
                  additionalProperties:
                    $ref: "#/components/schemas/PriorInput"
                priorFrom:
                  anyOf:
                    - type: string
                      minLength: 1
                      maxLength: 1000
                    - type: object
                      properties:
                        job:
                          type: string
                          minLength: 1
                          maxLength: 1000
                        parameters:
                          minItems: 1
                          maxItems: 1000
                          type: array
                          items:
                            type: string
                            maxLength: 200
                      required:
                        - job
                        - parameters
                      additionalProperties: false
                  description: An earlier job, whose posterior is the joint prior of the
                    parameters that they share, or of those listed.
                noise:
                  type: object
                  propertyNames:
                    type: string
                    minLength: 1
                    maxLength: 200
                  additionalProperties:
                    $ref: "#/components/schemas/NoiseInput"
                  description: For each simulated column, the noise through which the model's
                    output is seen.
                structure:
                  $ref: "#/components/schemas/StructureInput"
                constraints:
                  description: Inequalities such as "a > b", added to the model's own.
                  maxItems: 100
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 500
                summaries:
                  description: By default the model's own, else its output as it is.
                  minItems: 1
                  maxItems: 100
                  type: array
                  items:
                    $ref: "#/components/schemas/SummaryInput"
                derived:
                  type: object
                  propertyNames:
                    type: string
                    pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                  additionalProperties:
                    type: string
                    minLength: 1
                    maxLength: 500
                  description: 'Expressions of the parameters, such as { "R0": "beta / gamma" },
                    summarised and exported as they are.'
                method:
                  description: A method with its options, or its name alone. By default auto.
                  anyOf:
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - abc-rejection
                        simulations:
                          description: Simulations from the prior. By default the budget; without one, a
                            million for a WebAssembly model and 100,000 for
                            others.
                          type: integer
                          minimum: 0
                          maximum: 10000000000000
                        keep:
                          description: How many of the nearest to keep. By default 1% of the simulations,
                            or 5% with an adjustment, from 100 to 1,000; with a
                            tolerance, at most 100,000.
                          type: integer
                          minimum: 1
                          maximum: 9007199254740991
                        tolerance:
                          description: Keep only the simulations within this distance.
                          type: number
                          minimum: 0
                        distance:
                          default: scaled
                          anyOf:
                            - type: string
                              enum:
                                - scaled
                                - euclidean
                                - robust
                                - mahalanobis
                                - learned
                                - wasserstein
                                - hellinger
                                - cramer-von-mises
                                - sliced-wasserstein
                                - energy
                                - mmd
                            - oneOf:
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - scaled
                                    spread:
                                      description: By default the median absolute deviation.
                                      type: string
                                      enum:
                                        - mad
                                        - sd
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - euclidean
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - robust
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mahalanobis
                                    covariance:
                                      description: Of the summaries, by rows. By default estimated from a pilot.
                                      minItems: 1
                                      maxItems: 500
                                      type: array
                                      items:
                                        maxItems: 500
                                        type: array
                                        items:
                                          type: number
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - learned
                                    degree:
                                      description: The highest power of each summary in the regression. By default 2,
                                        or 1 above 100 summaries.
                                      type: integer
                                      minimum: 1
                                      maximum: 4
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - hellinger
                                    bandwidth:
                                      description: The sd of the smoothing kernel. By default half of Silverman's rule
                                        on the observed data.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - cramer-von-mises
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - sliced-wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    directions:
                                      description: How many projections. By default 32.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - energy
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mmd
                                    bandwidth:
                                      description: The sd of the Gaussian kernel. By default the median gap between
                                        observed rows.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                          description: 'A name, or an object with a name and options. On summaries:
                            "scaled" divides each by its spread over a pilot,
                            "euclidean" leaves them as they are, "robust"
                            resists one that the model cannot match,
                            "mahalanobis" also removes their correlations, and
                            "learned" regresses the parameters on them. The
                            others compare whole samples, and use no summaries.'
                        adjust:
                          default: none
                          description: Corrects the draws for the tolerance by a weighted regression on
                            the summaries. "ridge" suits many or correlated
                            summaries.
                          type: string
                          enum:
                            - none
                            - linear
                            - ridge
                        heteroscedastic:
                          default: true
                          description: Whether an adjustment corrects the spread of the draws as well as
                            their place.
                          type: boolean
                        continue:
                          description: The id of a finished job that kept its simulations, with the same
                            model, priors and summaries. This one learns from
                            those too, and its own simulations and budget count
                            only the new ones.
                          type: string
                          minLength: 1
                          maxLength: 200
                        table:
                          type: object
                          properties:
                            dataset:
                              type: string
                              minLength: 1
                              maxLength: 200
                              description: The id of the uploaded table, which has a row for each simulation.
                            where:
                              type: string
                              minLength: 1
                              maxLength: 2000
                              description: Keeps only the rows that meet it, such as "site == 'A' and day >=
                                3".
                            summaries:
                              description: Its columns of summaries, in the order of observedSummaries. By
                                default those that the job's one row of data
                                names, or else all that have no other role.
                              minItems: 1
                              maxItems: 10000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                            parameters:
                              description: Its columns of parameters. By default all that are not summaries;
                                if those are not named either, the summaries are
                                the last columns.
                              minItems: 1
                              maxItems: 1000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                          required:
                            - dataset
                          additionalProperties: false
                          description: Simulations from the prior that were made elsewhere, in place of a
                            model.
                      required:
                        - name
                      additionalProperties: false
                      description: Simulates from the prior and keeps the parameters whose summaries
                        fall nearest the observed ones. It is simple and robust,
                        and suits cheap models with few parameters. It also runs
                        on a table of simulations made elsewhere.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - abc-smc
                        particles:
                          description: The size of each generation. By default 2,000, or fewer to fit the
                            budget.
                          type: integer
                          minimum: 10
                          maximum: 9007199254740991
                        sampler:
                          description: '"pmc", the default, draws each generation afresh and weights it.
                            The others move the surviving particles by MCMC:
                            "del-moral" all of them a little at a time,
                            "replenishment" copies of them until nearly all have
                            moved.'
                          type: string
                          enum:
                            - pmc
                            - del-moral
                            - replenishment
                        distance:
                          description: '"adaptive" is "scaled" fitted again in each generation. "auto"
                            also weighs the summaries by what they predict of
                            the parameters, and is the default unless a
                            tolerance is given or the sampler moves particles. A
                            name, or an object with a name and options. On
                            summaries: "scaled" divides each by its spread over
                            a pilot, "euclidean" leaves them as they are,
                            "robust" resists one that the model cannot match,
                            "mahalanobis" also removes their correlations, and
                            "learned" regresses the parameters on them. The
                            others compare whole samples, and use no summaries.'
                          anyOf:
                            - type: string
                              enum:
                                - auto
                                - adaptive
                                - scaled
                                - euclidean
                                - robust
                                - mahalanobis
                                - learned
                                - wasserstein
                                - hellinger
                                - cramer-von-mises
                                - sliced-wasserstein
                                - energy
                                - mmd
                            - oneOf:
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - scaled
                                    spread:
                                      description: By default the median absolute deviation.
                                      type: string
                                      enum:
                                        - mad
                                        - sd
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - euclidean
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - robust
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mahalanobis
                                    covariance:
                                      description: Of the summaries, by rows. By default estimated from a pilot.
                                      minItems: 1
                                      maxItems: 500
                                      type: array
                                      items:
                                        maxItems: 500
                                        type: array
                                        items:
                                          type: number
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - learned
                                    degree:
                                      description: The highest power of each summary in the regression. By default 2,
                                        or 1 above 100 summaries.
                                      type: integer
                                      minimum: 1
                                      maximum: 4
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - hellinger
                                    bandwidth:
                                      description: The sd of the smoothing kernel. By default half of Silverman's rule
                                        on the observed data.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - cramer-von-mises
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - sliced-wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    directions:
                                      description: How many projections. By default 32.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - energy
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mmd
                                    bandwidth:
                                      description: The sd of the Gaussian kernel. By default the median gap between
                                        observed rows.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                        reweight:
                          description: Fit the distance again in each generation. By default, where that
                            is possible, for "auto", "adaptive", "robust",
                            "mahalanobis" and "learned".
                          type: boolean
                        quantile:
                          description: Each tolerance is this quantile of the last distances. By default
                            0.4; 0.9 for "del-moral"; 0.5 for "replenishment".
                          type: number
                          minimum: 0.01
                          maximum: 0.95
                        tolerance:
                          description: Go on until this tolerance, and stop there.
                          type: number
                          minimum: 0
                        tolerances:
                          description: A fixed schedule, in place of the adaptive one.
                          minItems: 1
                          maxItems: 1000
                          type: array
                          items:
                            type: number
                            minimum: 0
                        minAcceptanceRate:
                          description: Stop after a generation that accepts less than this. By default
                            0.005; 0.00001 with a given tolerance; and 0 with a
                            budget of simulations.
                          type: number
                          minimum: 0
                          maximum: 1
                        maxGenerations:
                          description: Stop after this many. By default 100; 1,000 for "del-moral".
                          type: integer
                          minimum: 1
                          maximum: 1000
                        kernel:
                          description: Whether the Gaussian on a particle takes its shape from its
                            neighbours or from the whole population. "auto" goes
                            local where the population is curved or has several
                            modes. It is the default, except for "global" above
                            eight parameters, and "local" on a fixed schedule in
                            one or two.
                          type: string
                          enum:
                            - auto
                            - local
                            - global
                        kernelScale:
                          description: The kernel's covariance as a multiple of the population's; a local
                            kernel takes half this multiple of its neighbours'.
                            By default 2, and less above three parameters.
                          type: number
                          exclusiveMinimum: 0
                          maximum: 100
                        adjust:
                          description: Corrects the draws for the tolerance by a weighted regression on
                            the summaries. "ridge" suits many or correlated
                            summaries. "auto" uses it where the checks show that
                            it helps. That is the default, but "none" is with a
                            given tolerance or a sampler that moves particles.
                          type: string
                          enum:
                            - auto
                            - none
                            - linear
                            - ridge
                        heteroscedastic:
                          default: true
                          description: Whether an adjustment corrects the spread of the draws as well as
                            their place.
                          type: boolean
                        continue:
                          description: The id of a finished abc-smc job on the same problem. This job goes
                            on from its last generation, on a budget of its own.
                          type: string
                          minLength: 1
                          maxLength: 200
                      required:
                        - name
                      additionalProperties: false
                      description: Moves a population of particles through falling tolerances until
                        the tolerance no longer shapes the posterior. It assumes
                        nothing about the summaries, and copes with several
                        modes.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - model-choice
                        models:
                          description: The rivals of the job's model, which is the first of the models.
                          minItems: 1
                          maxItems: 19
                          type: array
                          items:
                            anyOf:
                              - type: string
                                minLength: 1
                                maxLength: 200
                              - type: object
                                properties:
                                  name:
                                    type: string
                                    minLength: 1
                                    maxLength: 200
                                    description: A model's name or id.
                                  label:
                                    description: What the result calls it. By default its name.
                                    type: string
                                    minLength: 1
                                    maxLength: 200
                                  config:
                                    type: object
                                    propertyNames:
                                      type: string
                                    additionalProperties: {}
                                  prior:
                                    description: Overrides this model's default. The job's prior is for the job's
                                      model alone.
                                    type: object
                                    propertyNames:
                                      type: string
                                    additionalProperties:
                                      $ref: "#/components/schemas/PriorInput"
                                  constraints:
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: string
                                      minLength: 1
                                      maxLength: 500
                                required:
                                  - name
                                additionalProperties: false
                        table:
                          type: object
                          properties:
                            dataset:
                              type: string
                              minLength: 1
                              maxLength: 200
                              description: The id of the uploaded table, which has a row for each simulation.
                            where:
                              type: string
                              minLength: 1
                              maxLength: 2000
                              description: Keeps only the rows that meet it, such as "site == 'A' and day >=
                                3".
                            summaries:
                              description: Its columns of summaries, in the order of observedSummaries. By
                                default those that the job's one row of data
                                names, or else all that have no other role.
                              minItems: 1
                              maxItems: 10000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                            model:
                              default: model
                              description: Its column that says which model each row came from.
                              type: string
                              minLength: 1
                              maxLength: 200
                          required:
                            - dataset
                          additionalProperties: false
                          description: Simulations of each model that were made elsewhere, in place of the
                            models.
                        probabilities:
                          description: The models' prior probabilities, or any multiple of them, in order.
                            By default equal.
                          maxItems: 20
                          type: array
                          items:
                            type: number
                            minimum: 1e-100
                            maximum: 1e+100
                        simulations:
                          description: Shared equally among the models. By default the budget; without
                            one, a million for WebAssembly models and 100,000
                            for others.
                          type: integer
                          minimum: 100
                          maximum: 10000000000000
                        keep:
                          description: How many of the nearest to keep, with any that tie. By default 2%
                            of the simulations, from 100 to 2,000.
                          type: integer
                          minimum: 10
                          maximum: 100000
                        distance:
                          default: scaled
                          anyOf:
                            - type: string
                              enum:
                                - scaled
                                - euclidean
                                - robust
                                - mahalanobis
                                - learned
                                - wasserstein
                                - hellinger
                                - cramer-von-mises
                                - sliced-wasserstein
                                - energy
                                - mmd
                            - oneOf:
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - scaled
                                    spread:
                                      description: By default the median absolute deviation.
                                      type: string
                                      enum:
                                        - mad
                                        - sd
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - euclidean
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - robust
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mahalanobis
                                    covariance:
                                      description: Of the summaries, by rows. By default estimated from a pilot.
                                      minItems: 1
                                      maxItems: 500
                                      type: array
                                      items:
                                        maxItems: 500
                                        type: array
                                        items:
                                          type: number
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - learned
                                    degree:
                                      description: The highest power of each summary in the regression. By default 2,
                                        or 1 above 100 summaries.
                                      type: integer
                                      minimum: 1
                                      maximum: 4
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - hellinger
                                    bandwidth:
                                      description: The sd of the smoothing kernel. By default half of Silverman's rule
                                        on the observed data.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - cramer-von-mises
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - sliced-wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    directions:
                                      description: How many projections. By default 32.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - energy
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mmd
                                    bandwidth:
                                      description: The sd of the Gaussian kernel. By default the median gap between
                                        observed rows.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                          description: 'A name, or an object with a name and options. On summaries:
                            "scaled" divides each by its spread over a pilot,
                            "euclidean" leaves them as they are, "robust"
                            resists one that the model cannot match,
                            "mahalanobis" also removes their correlations, and
                            "learned" regresses the parameters on them. The
                            others compare whole samples, and use no summaries.'
                        adjust:
                          description: '"logistic", the default where there are summaries, corrects for
                            the tolerance by a weighted multinomial regression.
                            "none" counts.'
                          type: string
                          enum:
                            - none
                            - logistic
                      required:
                        - name
                      additionalProperties: false
                      description: Gives the posterior probabilities and Bayes factors of rival
                        models, with a cross-validated measure of how well the
                        summaries tell them apart. It also runs on a table of
                        simulations made elsewhere.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - abc-mcmc
                        epsilon:
                          description: "The tolerance: the sd of a Gaussian kernel, and the radius of any
                            other. By default, from acceptanceRate."
                          type: number
                          minimum: 0
                        acceptanceRate:
                          description: Without epsilon, roughly the share of simulations to accept. By
                            default from 1% to 6%, or more to fit the budget.
                          type: number
                          minimum: 0.0001
                          maximum: 0.9
                        kernel:
                          default: uniform
                          type: string
                          enum:
                            - uniform
                            - gaussian
                            - epanechnikov
                            - triangular
                          description: How a simulation's weight falls with its distance.
                        distance:
                          default: scaled
                          anyOf:
                            - type: string
                              enum:
                                - scaled
                                - euclidean
                                - robust
                                - mahalanobis
                                - learned
                                - wasserstein
                                - hellinger
                                - cramer-von-mises
                                - sliced-wasserstein
                                - energy
                                - mmd
                            - oneOf:
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - scaled
                                    spread:
                                      description: By default the median absolute deviation.
                                      type: string
                                      enum:
                                        - mad
                                        - sd
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - euclidean
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - robust
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mahalanobis
                                    covariance:
                                      description: Of the summaries, by rows. By default estimated from a pilot.
                                      minItems: 1
                                      maxItems: 500
                                      type: array
                                      items:
                                        maxItems: 500
                                        type: array
                                        items:
                                          type: number
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - learned
                                    degree:
                                      description: The highest power of each summary in the regression. By default 2,
                                        or 1 above 100 summaries.
                                      type: integer
                                      minimum: 1
                                      maximum: 4
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - hellinger
                                    bandwidth:
                                      description: The sd of the smoothing kernel. By default half of Silverman's rule
                                        on the observed data.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - cramer-von-mises
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - sliced-wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    directions:
                                      description: How many projections. By default 32.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - energy
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mmd
                                    bandwidth:
                                      description: The sd of the Gaussian kernel. By default the median gap between
                                        observed rows.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                          description: 'A name, or an object with a name and options. On summaries:
                            "scaled" divides each by its spread over a pilot,
                            "euclidean" leaves them as they are, "robust"
                            resists one that the model cannot match,
                            "mahalanobis" also removes their correlations, and
                            "learned" regresses the parameters on them. The
                            others compare whole samples, and use no summaries.'
                        replicates:
                          default: 1
                          description: Simulations for each move. More leave the posterior as it is, stick
                            less, and can run side by side.
                          type: integer
                          minimum: 1
                          maximum: 10000
                        augmented:
                          default: false
                          description: Let the tolerance move with the chain. The draws are then those
                            whose tolerance is below epsilon.
                          type: boolean
                        toleranceMean:
                          description: With augmented, the mean of the tolerance's exponential
                            pseudo-prior. By default epsilon over the number of
                            summaries, up to 3.
                          type: number
                          exclusiveMinimum: 0
                        proposal:
                          default: random-walk
                          description: A name, or an object with a name and options. "quasi-likelihood"
                            needs one summary for each free parameter.
                          anyOf:
                            - type: string
                              enum:
                                - random-walk
                                - quasi-likelihood
                            - oneOf:
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - random-walk
                                    sd:
                                      description: Fixed steps on each free parameter's own scale. By default the walk
                                        is learned in the warm-up.
                                      type: object
                                      propertyNames:
                                        type: string
                                      additionalProperties:
                                        type: number
                                        exclusiveMinimum: 0
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - quasi-likelihood
                                    variance:
                                      default: varying
                                      description: Whether the summaries' variances are regressed on the parameters
                                        too.
                                      type: string
                                      enum:
                                        - varying
                                        - constant
                                    pilot:
                                      description: Simulations for the regression, within a fifth of the budget. By
                                        default 1,000 for each parameter.
                                      type: integer
                                      minimum: 50
                                      maximum: 100000
                                    independent:
                                      default: false
                                      description: Make half the proposals around the observed summaries, and not
                                        around the chain's own point.
                                      type: boolean
                                  required:
                                    - name
                                  additionalProperties: false
                        start:
                          description: Each free parameter's value at the start of the burn-in. By default
                            the chains start from a pilot run.
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: number
                        adjust:
                          default: none
                          description: Corrects the draws for the tolerance by a weighted regression on
                            the summaries. "ridge" suits many or correlated
                            summaries.
                          type: string
                          enum:
                            - none
                            - linear
                            - ridge
                        heteroscedastic:
                          default: true
                          description: Whether an adjustment corrects the spread of the draws as well as
                            their place.
                          type: boolean
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        thin:
                          description: Moves tried for each step. By default 1 with iterations, and
                            otherwise about one for two acceptances.
                          type: integer
                          minimum: 1
                          maximum: 10000
                      required:
                        - name
                      additionalProperties: false
                      description: Runs Metropolis chains that accept a move by how near its
                        simulation falls to the data. It suits one mode that is
                        small beside the prior, and gives full control of the
                        kernel and the tolerance.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - abc-mu
                        replicates:
                          description: Simulations for each step, from which the errors' densities are
                            estimated. By default 50, or down to 10 to fit the
                            budget.
                          type: integer
                          minimum: 5
                          maximum: 10000
                        errorScales:
                          description: For each summary, the scale of the Laplace prior on its error. By
                            default its spread over simulations near the
                            posterior.
                          minItems: 1
                          type: array
                          items:
                            type: number
                            minimum: 1e-150
                            maximum: 1e+150
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Infers the model's error in each summary along with its parameters,
                        and says which summaries it cannot reproduce. Use it to
                        check a model.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - abc-robust
                        equations:
                          description: "\"huber\" is for the location and scale of each column, \"reml\"
                            for a regression with a random intercept, and
                            \"model\" is the model's own estimating function. By
                            default \"reml\" if the model has the covariate that
                            group names, \"huber\" if it has no covariates and
                            at most two free parameters a column, and otherwise
                            \"model\"."
                          type: string
                          enum:
                            - huber
                            - reml
                            - model
                        group:
                          default: group
                          description: For "reml", the covariate that says which rows share an intercept.
                          type: string
                        locationCut:
                          default: 1.345
                          description: Where Huber's ψ is cut in the equations for location. Lower resists
                            more.
                          type: number
                          minimum: 0.5
                          maximum: 1000
                        scaleCut:
                          default: 2.07
                          description: The same for scale.
                          type: number
                          minimum: 0.5
                          maximum: 1000
                        epsilon:
                          description: "The tolerance: the sd of a Gaussian kernel, and the radius of any
                            other. By default, from acceptanceRate."
                          type: number
                          minimum: 0
                        acceptanceRate:
                          description: Without epsilon, roughly the share of simulations to accept. By
                            default from 1% to 6%, or more to fit the budget.
                          type: number
                          minimum: 0.0001
                          maximum: 0.9
                        adjust:
                          default: linear
                          description: Corrects the draws for the tolerance by a regression on the
                            rescaled equations.
                          type: string
                          enum:
                            - none
                            - linear
                            - ridge
                        heteroscedastic:
                          default: true
                          description: Whether an adjustment corrects the spread of the draws as well as
                            their place.
                          type: boolean
                        hypotheses:
                          description: Values whose FBST evidence is reported. By default zero, for each
                            parameter that can take it.
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: number
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        thin:
                          description: Moves tried for each step. By default 1 with iterations, and
                            otherwise about one for two acceptances.
                          type: integer
                          minimum: 1
                          maximum: 10000
                      required:
                        - name
                      additionalProperties: false
                      description: ABC chains whose summary is a rescaled M-estimating function, so
                        that a few outliers barely move the posterior. It suits
                        location and scale, linear mixed models, and any model
                        with its own estimating function.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - aabc
                        epsilon:
                          description: "The tolerance: the sd of a Gaussian kernel, and the radius of any
                            other. By default, from acceptanceRate."
                          type: number
                          minimum: 0
                        acceptanceRate:
                          description: Without epsilon, roughly the share of simulations to accept. By
                            default from 1% to 6%, or more to fit the budget.
                          type: number
                          minimum: 0.0001
                          maximum: 0.9
                        kernel:
                          default: uniform
                          type: string
                          enum:
                            - uniform
                            - gaussian
                            - epanechnikov
                            - triangular
                          description: How a simulation's weight falls with its distance.
                        distance:
                          default: scaled
                          anyOf:
                            - type: string
                              enum:
                                - scaled
                                - euclidean
                                - robust
                                - mahalanobis
                                - learned
                                - wasserstein
                                - hellinger
                                - cramer-von-mises
                                - sliced-wasserstein
                                - energy
                                - mmd
                            - oneOf:
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - scaled
                                    spread:
                                      description: By default the median absolute deviation.
                                      type: string
                                      enum:
                                        - mad
                                        - sd
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - euclidean
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - robust
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mahalanobis
                                    covariance:
                                      description: Of the summaries, by rows. By default estimated from a pilot.
                                      minItems: 1
                                      maxItems: 500
                                      type: array
                                      items:
                                        maxItems: 500
                                        type: array
                                        items:
                                          type: number
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - learned
                                    degree:
                                      description: The highest power of each summary in the regression. By default 2,
                                        or 1 above 100 summaries.
                                      type: integer
                                      minimum: 1
                                      maximum: 4
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - hellinger
                                    bandwidth:
                                      description: The sd of the smoothing kernel. By default half of Silverman's rule
                                        on the observed data.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - cramer-von-mises
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - sliced-wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    directions:
                                      description: How many projections. By default 32.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - energy
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mmd
                                    bandwidth:
                                      description: The sd of the Gaussian kernel. By default the median gap between
                                        observed rows.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                          description: 'A name, or an object with a name and options. On summaries:
                            "scaled" divides each by its spread over a pilot,
                            "euclidean" leaves them as they are, "robust"
                            resists one that the model cannot match,
                            "mahalanobis" also removes their correlations, and
                            "learned" regresses the parameters on them. The
                            others compare whole samples, and use no summaries.'
                        history:
                          description: Simulations to recycle. By default as many as targetEss needs,
                            within the budget and 500,000.
                          type: integer
                          minimum: 100
                          maximum: 5000000
                        neighbours:
                          description: How many of them each estimate averages. By default the square root
                            of their number.
                          type: integer
                          minimum: 2
                          maximum: 100000
                        weights:
                          default: uniform
                          description: Whether the neighbours count equally, or less the further they are.
                          type: string
                          enum:
                            - uniform
                            - linear
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Simulates a history in parallel, and runs ABC chains that estimate
                        the likelihood from its nearest entries at no further
                        cost. It suits dear models with a few parameters.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - bsl
                        estimator:
                          default: gaussian
                          description: "How the summaries' density is estimated: a fitted Gaussian; its
                            unbiased form; kernel estimates joined by a Gaussian
                            copula; or a robust Gaussian that names the
                            summaries the model cannot match."
                          type: string
                          enum:
                            - gaussian
                            - unbiased
                            - semiparametric
                            - mean-adjusted
                            - variance-adjusted
                        simulationsPerStep:
                          description: By default, the fewest that bring the sd of the log-likelihood to
                            about 1.2.
                          type: integer
                          minimum: 3
                          maximum: 1000000
                        shrinkage:
                          description: Shrinks the summaries' correlations, evenly or by the graphical
                            lasso, so that fewer simulations do. By default
                            none, or warton with a penalty or whitening.
                          type: string
                          enum:
                            - none
                            - warton
                            - glasso
                        penalty:
                          description: From 0, no shrinkage, to 1, no correlation. By default, the least
                            that brings the sd of the log-likelihood to 1.5.
                          type: number
                          minimum: 0
                          maximum: 1
                        whitening:
                          default: false
                          description: Decorrelates the summaries by a pilot run near the posterior, so
                            that shrinkage loses less.
                          type: boolean
                        adjustmentScale:
                          description: "For the adjusted estimators: the prior mean size of an adjustment,
                            in sds of a summary. By default 0.5."
                          type: number
                          minimum: 0.001
                          maximum: 100
                        sampler:
                          description: "How the parameters are explored: adaptive Metropolis chains,
                            importance sampling, population Monte Carlo,
                            adaptive multiple importance sampling, or a grid of
                            up to four parameters, which also gives the density.
                            By default amis; or metropolis above 10 parameters,
                            for an adjusted estimator, or if chains, iterations
                            or warmup is given."
                          type: string
                          enum:
                            - metropolis
                            - importance
                            - pmc
                            - amis
                            - grid
                        draws:
                          description: "For importance, pmc and amis: the weighted draws to keep. By
                            default, as many as targetEss needs."
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        particles:
                          description: "For pmc and amis: the size of a generation. By default, from the
                            number of parameters and the budget."
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        gridPoints:
                          description: "For grid: cells along each parameter. By default, from targetEss
                            and the budget."
                          type: integer
                          minimum: 3
                          maximum: 100000
                        gridRanges:
                          description: "For grid: the lowest and highest value of any parameter. By
                            default, the grid covers the posterior."
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: array
                            prefixItems:
                              - type: number
                              - type: number
                            items: false
                            minItems: 2
                            maxItems: 2
                        chains:
                          description: "For metropolis: chains, which run side by side. By default 4."
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Unless draws or iterations is given, sampling goes on until the
                            draws are worth this many independent ones.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: "Bayesian synthetic likelihood: fits a Gaussian, or a Gaussian
                        copula, to the summaries simulated at each point. It
                        needs no tolerance, and suits many summaries that are
                        roughly Gaussian. Its robust forms name the summaries
                        that the model cannot match."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - absl
                        references:
                          description: The simulations in the reference set. By default 40,000 or more, as
                            far as the budget allows.
                          type: integer
                          minimum: 50
                          maximum: 5000000
                        neighbours:
                          description: How many of them stand for each θ. By default their square root, or
                            more for many summaries.
                          type: integer
                          minimum: 5
                          maximum: 100000
                        adjust:
                          default: linear
                          description: Whether to regress the neighbours' summaries on their parameters.
                            Without it the posterior is too wide.
                          type: string
                          enum:
                            - linear
                            - none
                        sampler:
                          default: metropolis
                          description: "How the parameters are explored: adaptive Metropolis chains,
                            importance sampling, population Monte Carlo,
                            adaptive multiple importance sampling, or a grid of
                            up to four parameters, which also gives the
                            density."
                          type: string
                          enum:
                            - metropolis
                            - importance
                            - pmc
                            - amis
                            - grid
                        draws:
                          description: "For importance, pmc and amis: the weighted draws to keep. By
                            default, as many as targetEss needs."
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        particles:
                          description: "For pmc and amis: the size of a generation. By default, from the
                            number of parameters and the budget."
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        gridPoints:
                          description: "For grid: cells along each parameter. By default, from targetEss
                            and the budget."
                          type: integer
                          minimum: 3
                          maximum: 100000
                        gridRanges:
                          description: "For grid: the lowest and highest value of any parameter. By
                            default, the grid covers the posterior."
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: array
                            prefixItems:
                              - type: number
                              - type: number
                            items: false
                            minItems: 2
                            maxItems: 2
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Unless draws or iterations is given, sampling goes on until the
                            draws are worth this many independent ones.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Synthetic likelihood from the nearest neighbours in one reference
                        set, which is simulated in parallel beforehand. It needs
                        far fewer simulations than bsl, and suits dear models
                        with a few parameters and roughly Gaussian summaries.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - expected-evaluation
                        evaluation:
                          default: summaries
                          description: "How a simulation is compared with the data: by the difference in
                            the job's summaries, in means or in autocovariances;
                            by a classifier's accuracy; or by a permutation
                            test's p-value."
                          type: string
                          enum:
                            - summaries
                            - mean
                            - autocovariance
                            - classification
                            - permutation
                        lags:
                          description: For autocovariance. By default, one for each free parameter, from
                            0.
                          minItems: 1
                          maxItems: 50
                          type: array
                          items:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                        variance:
                          default: auto
                          description: "Where the expected evaluation's variance comes from: simulations
                            at a typical posterior point (refined), simulations
                            at each point (local), or resampling of the data. By
                            default local if the summaries' spread changes over
                            the posterior, and otherwise refined."
                          type: string
                          enum:
                            - auto
                            - refined
                            - local
                            - data
                        simulationsPerEvaluation:
                          description: A step runs this many for the origin of the series, and as many for
                            each evaluation. By default, from their noise.
                          type: integer
                          minimum: 12
                          maximum: 100000
                        sureTerms:
                          default: 5
                          description: The series stops at random only after this many terms and one more.
                          type: integer
                          minimum: 0
                          maximum: 100
                        stopChance:
                          default: 0.5
                          description: The chance that it stops at each later term.
                          type: number
                          minimum: 0.01
                          maximum: 0.99
                        sampler:
                          default: metropolis
                          description: "How the parameters are explored: adaptive Metropolis chains,
                            importance sampling, population Monte Carlo,
                            adaptive multiple importance sampling, or a grid of
                            up to four parameters, which also gives the
                            density."
                          type: string
                          enum:
                            - metropolis
                            - importance
                            - pmc
                            - amis
                            - grid
                        draws:
                          description: "For importance, pmc and amis: the weighted draws to keep. By
                            default, as many as targetEss needs."
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        particles:
                          description: "For pmc and amis: the size of a generation. By default, from the
                            number of parameters and the budget."
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        gridPoints:
                          description: "For grid: cells along each parameter. By default, from targetEss
                            and the budget."
                          type: integer
                          minimum: 3
                          maximum: 100000
                        gridRanges:
                          description: "For grid: the lowest and highest value of any parameter. By
                            default, the grid covers the posterior."
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: array
                            prefixItems:
                              - type: number
                              - type: number
                            items: false
                            minItems: 2
                            maxItems: 2
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Unless draws or iterations is given, sampling goes on until the
                            draws are worth this many independent ones.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Gives a Gaussian likelihood to the expected value of a comparison
                        between the data and a simulation, and estimates it
                        without bias. An estimate can be negative, so draws can
                        carry negative weights.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - abcel
                        simulationsPerStep:
                          description: It sets the posterior's width, and not only its noise. By default,
                            the number that gives Gaussian summaries the right
                            width, up to 500.
                          type: integer
                          minimum: 3
                          maximum: 100000
                        entropy:
                          description: The weighted Kozachenko-Leonenko estimate, or the entropy of a
                            fitted Gaussian. By default the first, up to seven
                            summaries.
                          type: string
                          enum:
                            - neighbours
                            - gaussian
                        neighbours:
                          description: The furthest neighbour that the entropy uses. By default twice the
                            summaries, and at least 4.
                          type: integer
                          minimum: 1
                          maximum: 1000
                        entropyTerm:
                          default: subtracted
                          description: A density falls as its entropy rises, so the term is subtracted.
                            The paper adds it, which favours parameters whose
                            summaries vary more.
                          type: string
                          enum:
                            - subtracted
                            - added
                        sampler:
                          default: metropolis
                          description: "How the parameters are explored: adaptive Metropolis chains,
                            importance sampling, population Monte Carlo,
                            adaptive multiple importance sampling, or a grid of
                            up to four parameters, which also gives the
                            density."
                          type: string
                          enum:
                            - metropolis
                            - importance
                            - pmc
                            - amis
                            - grid
                        draws:
                          description: "For importance, pmc and amis: the weighted draws to keep. By
                            default, as many as targetEss needs."
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        particles:
                          description: "For pmc and amis: the size of a generation. By default, from the
                            number of parameters and the budget."
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        gridPoints:
                          description: "For grid: cells along each parameter. By default, from targetEss
                            and the budget."
                          type: integer
                          minimum: 3
                          maximum: 100000
                        gridRanges:
                          description: "For grid: the lowest and highest value of any parameter. By
                            default, the grid covers the posterior."
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: array
                            prefixItems:
                              - type: number
                              - type: number
                            items: false
                            minItems: 2
                            maxItems: 2
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Unless draws or iterations is given, sampling goes on until the
                            draws are worth this many independent ones.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: "Empirical-likelihood ABC: reweights the summaries simulated at
                        each point so that their mean is the observed one. It
                        needs no tolerance, and suits up to about four summaries
                        that are roughly symmetric."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - bcel
                        equations:
                          description: The model's own estimating function, or the match of the data's
                            moments or quantiles with simulated ones. By default
                            the model's if it has one, else quantiles.
                          type: string
                          enum:
                            - model
                            - moments
                            - quantiles
                        orders:
                          description: "For moments: the powers of each column's standardised values. By
                            default, one for each free parameter."
                          minItems: 1
                          maxItems: 8
                          type: array
                          items:
                            type: integer
                            minimum: 1
                            maximum: 8
                        probs:
                          description: "For quantiles: their levels in each column. By default, evenly
                            spaced and more than the parameters."
                          minItems: 1
                          maxItems: 50
                          type: array
                          items:
                            type: number
                            exclusiveMinimum: 0
                            exclusiveMaximum: 1
                        simulationsPerStep:
                          description: "For moments and quantiles: the data sets that give the model's
                            expectations at each point. By default 30."
                          type: integer
                          minimum: 1
                          maximum: 100000
                        correction:
                          description: "How to widen the likelihood for few rows: to the scatter of
                            simulated equations, or as a Student t is widened.
                            The paper does not. By default model for one
                            equation of the model's own and under 30 rows, none
                            for quantiles, and else student."
                          type: string
                          enum:
                            - model
                            - student
                            - none
                        start:
                          description: Whether the first draws come from a search for the posterior or
                            from the prior itself. By default from the prior for
                            sampler importance, and else from a search.
                          type: string
                          enum:
                            - search
                            - prior
                        sampler:
                          default: amis
                          description: "How the parameters are explored: adaptive Metropolis chains,
                            importance sampling, population Monte Carlo,
                            adaptive multiple importance sampling, or a grid of
                            up to four parameters, which also gives the
                            density."
                          type: string
                          enum:
                            - metropolis
                            - importance
                            - pmc
                            - amis
                            - grid
                        draws:
                          description: "For importance, pmc and amis: the weighted draws to keep. By
                            default, as many as targetEss needs."
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        particles:
                          description: "For pmc and amis: the size of a generation. By default, from the
                            number of parameters and the budget."
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        gridPoints:
                          description: "For grid: cells along each parameter. By default, from targetEss
                            and the budget."
                          type: integer
                          minimum: 3
                          maximum: 100000
                        gridRanges:
                          description: "For grid: the lowest and highest value of any parameter. By
                            default, the grid covers the posterior."
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: array
                            prefixItems:
                              - type: number
                              - type: number
                            items: false
                            minItems: 2
                            maxItems: 2
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Unless draws or iterations is given, sampling goes on until the
                            draws are worth this many independent ones.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: "Bayesian computation with empirical likelihood: weights parameters
                        by how little the observed rows must be reweighted to
                        satisfy estimating equations. It suits many independent
                        rows, and with the model's own equations it runs few
                        simulations or none."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - lfire
                        simulationsPerDraw:
                          description: Simulations at each parameter value where the ratio is fitted. By
                            default 1,000, or fewer to fit the budget.
                          type: integer
                          minimum: 20
                          maximum: 1000000
                        marginalSimulations:
                          description: The size of the sample that all fits share. By default, as
                            simulationsPerDraw but at least 1,000 where the
                            budget allows, or 3,000 if it is thinned.
                          type: integer
                          minimum: 20
                          maximum: 1000000
                        marginal:
                          default: focused
                          description: Where the shared sample's parameters come from. "prior" is the
                            paper's choice; "focused" draws them near the
                            posterior, which keeps the fit accurate when the
                            prior is wide.
                          type: string
                          enum:
                            - focused
                            - prior
                        products:
                          description: Whether the summaries' pairwise products are features too, or only
                            their "squares". By default all products up to 20
                            summaries, and squares beyond.
                          anyOf:
                            - type: boolean
                            - type: string
                              enum:
                                - squares
                        risk:
                          default: deviance
                          description: What cross-validation minimises. The paper uses misclassification,
                            which cannot see a ratio that is too flat and so
                            widens the posterior.
                          type: string
                          enum:
                            - deviance
                            - misclassification
                        folds:
                          default: 10
                          description: Folds of the cross-validation.
                          type: integer
                          minimum: 2
                          maximum: 20
                        penalties:
                          default: 50
                          description: Penalties on the lasso path, which runs down to 1e-4 of the
                            largest.
                          type: integer
                          minimum: 5
                          maximum: 1000
                        crossValidation:
                          description: Whether a few fits near the posterior choose one penalty for all,
                            which is many times faster, or each fit chooses its
                            own, as in the paper. By default "shared", unless
                            marginal or risk is the paper's, or a fit has under
                            ten simulations for each summary.
                          type: string
                          enum:
                            - shared
                            - each
                        sampler:
                          description: "How the parameters are explored: adaptive Metropolis chains,
                            importance sampling, population Monte Carlo,
                            adaptive multiple importance sampling, or a grid of
                            up to four parameters, which also gives the density.
                            By default amis with a shared penalty, and otherwise
                            importance."
                          type: string
                          enum:
                            - metropolis
                            - importance
                            - pmc
                            - amis
                            - grid
                        draws:
                          description: "For importance, pmc and amis: the weighted draws to keep. By
                            default, as many as targetEss needs."
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        particles:
                          description: "For pmc and amis: the size of a generation. By default, from the
                            number of parameters and the budget."
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        gridPoints:
                          description: "For grid: cells along each parameter. By default, from targetEss
                            and the budget."
                          type: integer
                          minimum: 3
                          maximum: 100000
                        gridRanges:
                          description: "For grid: the lowest and highest value of any parameter. By
                            default, the grid covers the posterior."
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: array
                            prefixItems:
                              - type: number
                              - type: number
                            items: false
                            minItems: 2
                            maxItems: 2
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 400
                          description: Unless draws or iterations is given, sampling goes on until the
                            draws are worth this many independent ones.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Estimates the likelihood at each draw by telling its simulations
                        from a shared sample with a cross-validated lasso. It
                        selects the useful summaries from many, and does not
                        need them to be Gaussian.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - classification-pmc
                        classifier:
                          description: Multinomial logistic regression, or a neural network. By default
                            the first up to five summaries, and the second
                            beyond.
                          type: string
                          enum:
                            - logistic
                            - neural
                        products:
                          description: "For the logistic classifier: whether the summaries' pairwise
                            products, or only their \"squares\", are inputs too.
                            By default all products up to five summaries, and
                            none beyond."
                          anyOf:
                            - type: boolean
                            - type: string
                              enum:
                                - squares
                        hidden:
                          description: The widths of the network's hidden layers. By default two of 16, or
                            wider with many parameters.
                          minItems: 1
                          maxItems: 6
                          type: array
                          items:
                            type: integer
                            minimum: 1
                            maximum: 512
                        particles:
                          description: The size of a generation, and so the number of classes. By default,
                            from the number of parameters and the budget.
                          type: integer
                          minimum: 10
                          maximum: 2000
                        simulationsPerParticle:
                          description: By default at least 100, and ten for each input of the logistic
                            classifier, where the budget allows.
                          type: integer
                          minimum: 10
                          maximum: 100000
                        draws:
                          description: The particles to pool after convergence. By default, as many as
                            targetEss needs.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        targetEss:
                          default: 500
                          description: Without draws, generations are pooled until they are worth this
                            many independent draws.
                          type: integer
                          minimum: 10
                          maximum: 100000
                      required:
                        - name
                      additionalProperties: false
                      description: Population Monte Carlo whose weights come from one classifier that
                        tells the particles' simulations apart. It needs no
                        distance or tolerance, and fewer simulations than lfire.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - bolfi
                        target:
                          description: What the Gaussian process models. By default the synthetic
                            likelihood, or the log discrepancy if a distance is
                            given or the budget is too small for it.
                          type: string
                          enum:
                            - synthetic-likelihood
                            - log-discrepancy
                            - discrepancy
                        distance:
                          anyOf:
                            - type: string
                              enum:
                                - scaled
                                - euclidean
                                - robust
                                - mahalanobis
                                - learned
                                - wasserstein
                                - hellinger
                                - cramer-von-mises
                                - sliced-wasserstein
                                - energy
                                - mmd
                            - oneOf:
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - scaled
                                    spread:
                                      description: By default the median absolute deviation.
                                      type: string
                                      enum:
                                        - mad
                                        - sd
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - euclidean
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - robust
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mahalanobis
                                    covariance:
                                      description: Of the summaries, by rows. By default estimated from a pilot.
                                      minItems: 1
                                      maxItems: 500
                                      type: array
                                      items:
                                        maxItems: 500
                                        type: array
                                        items:
                                          type: number
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - learned
                                    degree:
                                      description: The highest power of each summary in the regression. By default 2,
                                        or 1 above 100 summaries.
                                      type: integer
                                      minimum: 1
                                      maximum: 4
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - hellinger
                                    bandwidth:
                                      description: The sd of the smoothing kernel. By default half of Silverman's rule
                                        on the observed data.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - cramer-von-mises
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - sliced-wasserstein
                                    order:
                                      description: The power of each gap. By default 1.
                                      type: number
                                      enum:
                                        - 1
                                        - 2
                                    directions:
                                      description: How many projections. By default 32.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - energy
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                                - type: object
                                  properties:
                                    name:
                                      type: string
                                      enum:
                                        - mmd
                                    bandwidth:
                                      description: The sd of the Gaussian kernel. By default the median gap between
                                        observed rows.
                                      type: number
                                      minimum: 1e-150
                                      maximum: 1e+150
                                    replicates:
                                      description: Data sets pooled into one simulated sample, each counted as a
                                        simulation. By default 2 for
                                        "hellinger", else 1.
                                      type: integer
                                      minimum: 1
                                      maximum: 1000
                                  required:
                                    - name
                                  additionalProperties: false
                          description: 'A name, or an object with a name and options. On summaries:
                            "scaled" divides each by its spread over a pilot,
                            "euclidean" leaves them as they are, "robust"
                            resists one that the model cannot match,
                            "mahalanobis" also removes their correlations, and
                            "learned" regresses the parameters on them. The
                            others compare whole samples, and use no summaries.'
                        simulationsPerPoint:
                          description: For the synthetic likelihood. By default 30 for each summary and at
                            least 300, or fewer to fit the budget.
                          type: integer
                          minimum: 3
                          maximum: 100000
                        initialPoints:
                          description: Points of the Sobol sequence that start the search. By default 20,
                            or five for each parameter.
                          type: integer
                          minimum: 4
                          maximum: 1500
                        acquisitions:
                          description: Points chosen after those. By default 100 and 25 for each
                            parameter, or fewer to fit the budget.
                          type: integer
                          minimum: 0
                          maximum: 1500
                        acquisition:
                          default: stochastic
                          description: Whether a point is drawn around the minimum of the lower confidence
                            bound, or is that minimum.
                          type: string
                          enum:
                            - stochastic
                            - deterministic
                        batchSize:
                          default: 1
                          description: Points that are chosen together and simulated side by side.
                          type: integer
                          minimum: 1
                          maximum: 256
                        refitEvery:
                          description: Points between fits of the hyperparameters. By default 10, or a
                            tenth of the points so far.
                          type: integer
                          minimum: 1
                          maximum: 9007199254740991
                        priorAware:
                          description: Whether acquisitions seek the posterior and not the likelihood. By
                            default they do for the synthetic likelihood.
                          type: boolean
                        threshold:
                          description: The likelihood is the chance of a discrepancy below this. By
                            default it comes from quantile.
                          type: number
                          exclusiveMinimum: 0
                        quantile:
                          default: 0.05
                          description: Without threshold, that is this quantile of the modelled
                            discrepancy where its mean is least.
                          type: number
                          exclusiveMinimum: 0
                          exclusiveMaximum: 1
                        sampler:
                          default: pmc
                          description: "How the parameters are explored: adaptive Metropolis chains,
                            importance sampling, population Monte Carlo,
                            adaptive multiple importance sampling, or a grid of
                            up to four parameters, which also gives the
                            density."
                          type: string
                          enum:
                            - metropolis
                            - importance
                            - pmc
                            - amis
                            - grid
                        draws:
                          description: "For importance, pmc and amis: the weighted draws to keep. By
                            default, as many as targetEss needs."
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        particles:
                          description: "For pmc and amis: the size of a generation. By default, from the
                            number of parameters and the budget."
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        gridPoints:
                          description: "For grid: cells along each parameter. By default, from targetEss
                            and the budget."
                          type: integer
                          minimum: 3
                          maximum: 100000
                        gridRanges:
                          description: "For grid: the lowest and highest value of any parameter. By
                            default, the grid covers the posterior."
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: array
                            prefixItems:
                              - type: number
                              - type: number
                            items: false
                            minItems: 2
                            maxItems: 2
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 2000
                          description: Unless draws or iterations is given, sampling goes on until the
                            draws are worth this many independent ones.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: "Bayesian optimisation: models the synthetic likelihood or a
                        discrepancy with a Gaussian process, and simulates only
                        where that is promising. It suits slow simulators with
                        up to about ten parameters."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - nle
                        simulations:
                          description: The most to learn from. By default the budget. Without a budget,
                            70,000 and 10,000 for each parameter.
                          type: integer
                          minimum: 50
                          maximum: 10000000
                        thorough:
                          description: Goes on after the checks have passed, for as long as more
                            simulations still change the posterior. By default,
                            if the job sets the simulations.
                          type: boolean
                        learnPosterior:
                          default: false
                          description: Adds a network that learns the posterior as a rival to those that
                            learn the likelihood.
                          type: boolean
                        findNoise:
                          default: false
                          description: First tests whether the simulator is a curve plus Gaussian noise,
                            and if so samples its exact posterior.
                          type: boolean
                        draws:
                          default: 4000
                          description: Draws to return.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        continue:
                          description: The id of a finished job that kept its simulations, with the same
                            model, priors and summaries. This one learns from
                            those too, and its own simulations and budget count
                            only the new ones.
                          type: string
                          minLength: 1
                          maxLength: 200
                      required:
                        - name
                      additionalProperties: false
                      description: "Neural likelihood estimation: learns the likelihood from rounds of
                        simulations, checks it on fresh ones, and stops when the
                        posterior has settled. It takes rows, series and groups
                        as they are, with no summaries."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - npe
                        simulations:
                          description: "In all the rounds together: at least 50, unless the job continues
                            another. By default the budget, up to 100,000 for
                            each parameter and 500,000 in all. Without a budget,
                            a tenth of that for a WebAssembly model and a
                            thirtieth for others. Many summaries lower it."
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        rounds:
                          default: 8
                          description: At most. Each round after the first simulates only where the
                            posterior lies. With 1, the estimator serves any
                            data, and is kept for reuse.
                          type: integer
                          minimum: 1
                          maximum: 50
                        networks:
                          default: 2
                          description: Networks that train side by side, and are averaged.
                          type: integer
                          minimum: 1
                          maximum: 32
                        hiddenUnits:
                          description: In each hidden layer. By default 64, or 32 for a small problem.
                          type: integer
                          minimum: 4
                          maximum: 512
                        epochs:
                          description: The most passes over the simulations. By default, from their
                            number.
                          type: integer
                          minimum: 1
                          maximum: 10000
                        learningRate:
                          description: Adam's highest rate. By default 0.005.
                          type: number
                          exclusiveMinimum: 0
                          maximum: 1000000
                        reuse:
                          description: The id of a finished job of this method with rounds set to 1. Its
                            estimator is applied to this job's data, with no
                            simulation or training.
                          type: string
                          maxLength: 200
                        continue:
                          description: The id of a finished job that kept its simulations, with the same
                            model, priors and summaries. This one learns from
                            those too, and its own simulations and budget count
                            only the new ones.
                          type: string
                          minLength: 1
                          maxLength: 200
                        table:
                          type: object
                          properties:
                            dataset:
                              type: string
                              minLength: 1
                              maxLength: 200
                              description: The id of the uploaded table, which has a row for each simulation.
                            where:
                              type: string
                              minLength: 1
                              maxLength: 2000
                              description: Keeps only the rows that meet it, such as "site == 'A' and day >=
                                3".
                            summaries:
                              description: Its columns of summaries, in the order of observedSummaries. By
                                default those that the job's one row of data
                                names, or else all that have no other role.
                              minItems: 1
                              maxItems: 10000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                            parameters:
                              description: Its columns of parameters. By default all that are not summaries;
                                if those are not named either, the summaries are
                                the last columns.
                              minItems: 1
                              maxItems: 1000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                          required:
                            - dataset
                          additionalProperties: false
                          description: Simulations from the prior that were made elsewhere, in place of a
                            model.
                        components:
                          description: Gaussians in each network's mixture. By default up to 20, and fewer
                            with many parameters or few simulations.
                          type: integer
                          minimum: 1
                          maximum: 64
                        learnLikelihood:
                          default: false
                          description: Also learn the likelihood, and draw from its posterior unless it
                            predicts held-out parameters worse. This doubles the
                            training.
                          type: boolean
                        draws:
                          default: 4000
                          description: Independent draws to return.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: "Neural posterior estimation: trains mixture density networks on
                        simulations to give the posterior directly. It needs no
                        distance or tolerance, and makes good use of few
                        simulations and many summaries."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - nre
                        simulations:
                          description: "In all the rounds together: at least 50, unless the job continues
                            another. By default the budget, up to 100,000 for
                            each parameter and 500,000 in all. Without a budget,
                            a tenth of that for a WebAssembly model and a
                            thirtieth for others. Many summaries lower it."
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        rounds:
                          default: 8
                          description: At most. Each round after the first simulates only where the
                            posterior lies. With 1, the estimator serves any
                            data, and is kept for reuse.
                          type: integer
                          minimum: 1
                          maximum: 50
                        networks:
                          default: 2
                          description: Networks that train side by side, and are averaged.
                          type: integer
                          minimum: 1
                          maximum: 32
                        hiddenUnits:
                          description: In each hidden layer. By default 64, or 32 for a small problem.
                          type: integer
                          minimum: 4
                          maximum: 512
                        epochs:
                          description: The most passes over the simulations. By default, from their
                            number.
                          type: integer
                          minimum: 1
                          maximum: 10000
                        learningRate:
                          description: Adam's highest rate. By default 0.005.
                          type: number
                          exclusiveMinimum: 0
                          maximum: 1000000
                        reuse:
                          description: The id of a finished job of this method with rounds set to 1. Its
                            estimator is applied to this job's data, with no
                            simulation or training.
                          type: string
                          maxLength: 200
                        continue:
                          description: The id of a finished job that kept its simulations, with the same
                            model, priors and summaries. This one learns from
                            those too, and its own simulations and budget count
                            only the new ones.
                          type: string
                          minLength: 1
                          maxLength: 200
                        table:
                          type: object
                          properties:
                            dataset:
                              type: string
                              minLength: 1
                              maxLength: 200
                              description: The id of the uploaded table, which has a row for each simulation.
                            where:
                              type: string
                              minLength: 1
                              maxLength: 2000
                              description: Keeps only the rows that meet it, such as "site == 'A' and day >=
                                3".
                            summaries:
                              description: Its columns of summaries, in the order of observedSummaries. By
                                default those that the job's one row of data
                                names, or else all that have no other role.
                              minItems: 1
                              maxItems: 10000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                            parameters:
                              description: Its columns of parameters. By default all that are not summaries;
                                if those are not named either, the summaries are
                                the last columns.
                              minItems: 1
                              maxItems: 1000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                          required:
                            - dataset
                          additionalProperties: false
                          description: Simulations from the prior that were made elsewhere, in place of a
                            model.
                        sampler:
                          default: pmc
                          description: "How the parameters are explored: adaptive Metropolis chains,
                            importance sampling, population Monte Carlo,
                            adaptive multiple importance sampling, or a grid of
                            up to four parameters, which also gives the
                            density."
                          type: string
                          enum:
                            - metropolis
                            - importance
                            - pmc
                            - amis
                            - grid
                        draws:
                          description: "For importance, pmc and amis: the weighted draws to keep. By
                            default, as many as targetEss needs."
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        particles:
                          description: "For pmc and amis: the size of a generation. By default, from the
                            number of parameters and the budget."
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        gridPoints:
                          description: "For grid: cells along each parameter. By default, from targetEss
                            and the budget."
                          type: integer
                          minimum: 3
                          maximum: 100000
                        gridRanges:
                          description: "For grid: the lowest and highest value of any parameter. By
                            default, the grid covers the posterior."
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties:
                            type: array
                            prefixItems:
                              - type: number
                              - type: number
                            items: false
                            minItems: 2
                            maxItems: 2
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 2000
                          description: Unless draws or iterations is given, sampling goes on until the
                            draws are worth this many independent ones.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: "Neural ratio estimation: trains one classifier to give the
                        likelihood ratio for all parameters, and samples its
                        posterior. It assumes no shape for the posterior, and
                        suits few parameters, whole-numbered or tightly
                        constrained ones among them."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - mcmc
                        sampler:
                          default: auto
                          description: By default, NUTS if the model has a gradient and the prior has no
                            whole numbers or constraints.
                          type: string
                          enum:
                            - auto
                            - nuts
                            - metropolis
                        targetAcceptance:
                          default: 0.8
                          description: For NUTS. A higher value takes shorter steps, which diverge less.
                          type: number
                          minimum: 0.5
                          maximum: 0.999
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: "The exact posterior of a model that has a log-likelihood, or is
                        deterministic and has declared noise: by NUTS where it
                        has a gradient, and by adaptive Metropolis otherwise.
                        Prefer it to any simulation method when it applies."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - declared-noise
                        sampler:
                          default: auto
                          description: By default, NUTS if the model has a gradient and the prior has no
                            whole numbers or constraints.
                          type: string
                          enum:
                            - auto
                            - nuts
                            - metropolis
                        targetAcceptance:
                          default: 0.8
                          description: For NUTS. A higher value takes shorter steps, which diverge less.
                          type: number
                          minimum: 0.5
                          maximum: 0.999
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: The exact posterior of a model that is seen through declared noise.
                        A deterministic model is sampled as mcmc does. For a
                        random one the noise's density is averaged over runs of
                        the model, or the noise is simulated if that would take
                        too many.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - cut
                        after:
                          description: The module after which feedback is cut. By default, the first.
                          type: string
                        first:
                          description: "The method before the cut: mcmc, or one that uses summaries. By
                            default mcmc, or abc-smc for a model with no
                            log-likelihood."
                          type: object
                          properties:
                            name:
                              type: string
                          required:
                            - name
                          additionalProperties: {}
                        second:
                          description: The method after the cut, which runs for each imputation. Its
                            default is chosen in the same way.
                          type: object
                          properties:
                            name:
                              type: string
                          required:
                            - name
                          additionalProperties: {}
                        imputations:
                          description: Draws from before the cut. By default 1,000, or up to 100 if the
                            second method simulates.
                          type: integer
                          minimum: 10
                          maximum: 100000
                        drawsPerImputation:
                          default: 10
                          description: Draws after the cut that each imputation adds to the pool.
                          type: integer
                          minimum: 1
                          maximum: 10000
                        summaries:
                          description: For modules that are fitted by simulation. By default, the job's.
                          minItems: 1
                          maxItems: 100
                          type: array
                          items:
                            $ref: "#/components/schemas/SummaryInput"
                        firstSummaries:
                          description: The summaries that belong before the cut, by name or by data
                            column. The rest belong after it. Needed if either
                            method simulates.
                          minItems: 1
                          maxItems: 10000
                          type: array
                          items:
                            type: string
                            minLength: 1
                            maxLength: 400
                        algorithm:
                          default: multiple-imputation
                          description: The last two need a log-likelihood. The naive algorithm is the
                            tempered one with one step, and is biased.
                          type: string
                          enum:
                            - multiple-imputation
                            - tempered
                            - naive
                        steps:
                          description: For the tempered algorithm. By default they double until the answer
                            settles.
                          type: integer
                          minimum: 1
                          maximum: 65536
                        maxSteps:
                          default: 2048
                          description: Where that doubling gives up.
                          type: integer
                          minimum: 16
                          maximum: 65536
                      required:
                        - name
                      additionalProperties: false
                      description: "The cut posterior of a model with modules: the first module is
                        fitted alone, and the second given it, so that a
                        doubtful second module cannot distort the first. Each is
                        fitted by its likelihood or by simulation."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - semi-modular
                        after:
                          description: The module after which feedback is cut. By default, the first.
                          type: string
                        first:
                          description: "The method before the cut: mcmc, or one that uses summaries. By
                            default mcmc, or abc-smc for a model with no
                            log-likelihood."
                          type: object
                          properties:
                            name:
                              type: string
                          required:
                            - name
                          additionalProperties: {}
                        second:
                          description: The method after the cut, which runs for each imputation. Its
                            default is chosen in the same way.
                          type: object
                          properties:
                            name:
                              type: string
                          required:
                            - name
                          additionalProperties: {}
                        imputations:
                          description: Draws from before the cut. By default 1,000, or up to 100 if the
                            second method simulates.
                          type: integer
                          minimum: 10
                          maximum: 100000
                        drawsPerImputation:
                          default: 10
                          description: Draws after the cut that each imputation adds to the pool.
                          type: integer
                          minimum: 1
                          maximum: 10000
                        summaries:
                          description: For modules that are fitted by simulation. By default, the job's.
                          minItems: 1
                          maxItems: 100
                          type: array
                          items:
                            $ref: "#/components/schemas/SummaryInput"
                        firstSummaries:
                          description: The summaries that belong before the cut, by name or by data
                            column. The rest belong after it. Needed if either
                            method simulates.
                          minItems: 1
                          maxItems: 10000
                          type: array
                          items:
                            type: string
                            minLength: 1
                            maxLength: 400
                        full:
                          description: The method for the full posterior. By default mcmc, or abc-smc for
                            a model with no log-likelihood.
                          type: object
                          properties:
                            name:
                              type: string
                          required:
                            - name
                          additionalProperties: {}
                        loss:
                          description: Squared error in the named parameters of the first module, or a
                            matrix that weights their errors. By default, in all
                            of them.
                          anyOf:
                            - minItems: 1
                              maxItems: 500
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                            - type: object
                              properties:
                                parameters:
                                  minItems: 1
                                  maxItems: 500
                                  type: array
                                  items:
                                    type: string
                                    minLength: 1
                                    maxLength: 200
                                matrix:
                                  minItems: 1
                                  maxItems: 500
                                  type: array
                                  items:
                                    maxItems: 500
                                    type: array
                                    items:
                                      type: number
                              required:
                                - matrix
                              additionalProperties: false
                        weight:
                          description: Fixes the share of the full posterior. By default it is chosen for
                            the loss.
                          type: number
                          minimum: 0
                          maximum: 1
                        shrinkage:
                          default: auto
                          description: Stein's rule guards the risk for three or more parameters. The
                            trace rule is bolder, and is the default for fewer.
                          type: string
                          enum:
                            - auto
                            - stein
                            - trace
                      required:
                        - name
                      additionalProperties: false
                      description: A mixture of the cut and full posteriors, weighted to minimise a
                        loss of your choice. It borrows from a doubtful second
                        module as far as the two posteriors agree.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - consensus
                        shards:
                          description: By default, up to 8, each with at least 200 rows for each
                            parameter.
                          type: integer
                          minimum: 2
                          maximum: 1000
                        variant:
                          default: weighted
                          description: Weighted gives each shard a share of the prior and averages their
                            draws. Inflated raises each shard's likelihood to
                            the number of shards, and pools their draws about a
                            common centre.
                          type: string
                          enum:
                            - weighted
                            - inflated
                        sampler:
                          default: auto
                          description: By default, NUTS if the model has a gradient and the prior has no
                            whole numbers or constraints.
                          type: string
                          enum:
                            - auto
                            - nuts
                            - metropolis
                        targetAcceptance:
                          default: 0.8
                          description: For NUTS. A higher value takes shorter steps, which diverge less.
                          type: number
                          minimum: 0.5
                          maximum: 0.999
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Divides the rows among shards, samples each shard's posterior on
                        its own workers, and combines the draws. It is exact
                        when those posteriors are Gaussian, so it suits many
                        rows and many machines.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - subsampling
                        controlVariates:
                          default: parameter
                          description: A Taylor series in the parameters about the mode, or in the data
                            about the centres of clusters. The second suits few
                            columns and a posterior that is far from Gaussian.
                          type: string
                          enum:
                            - parameter
                            - data
                        indices:
                          default: correlated
                          description: Whether each proposal renews a twentieth of the subsample, or all
                            of it.
                          type: string
                          enum:
                            - correlated
                            - independent
                        subsampleSize:
                          description: Rows for each step. By default, the fewest that keep the
                            log-likelihood's variance small.
                          type: integer
                          minimum: 10
                          maximum: 10000000
                        clusters:
                          description: For data-expanded control variates. By default, from the size of
                            the data.
                          type: integer
                          minimum: 1
                          maximum: 10000
                        biasCorrection:
                          default: true
                          description: Subtracts half the estimated variance from each log-likelihood.
                          type: boolean
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Metropolis on a log-likelihood that is estimated from a small
                        random subsample at each step, with control variates.
                        After a few passes over the data, a step costs the same
                        however many rows there are.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - coreset
                        size:
                          description: Rows to draw. By default 1,000, or 200 for each parameter if that
                            is more.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                        sensitivities:
                          default: general
                          description: How much each row's term varies near the posterior, or the bounds
                            for logistic regression, which use only the data.
                          type: string
                          enum:
                            - general
                            - logistic
                        clusters:
                          default: 6
                          description: For the logistic sensitivities.
                          type: integer
                          minimum: 1
                          maximum: 100
                        refine:
                          default: true
                          description: Adjusts the sampled weights to match the whole log-likelihood near
                            the posterior. Without it, means are off by about
                            √(rows / size) sd.
                          type: boolean
                        sampler:
                          default: auto
                          description: By default, NUTS if the model has a gradient and the prior has no
                            whole numbers or constraints.
                          type: string
                          enum:
                            - auto
                            - nuts
                            - metropolis
                        targetAcceptance:
                          default: 0.8
                          description: For NUTS. A higher value takes shorter steps, which diverge less.
                          type: number
                          minimum: 0.5
                          maximum: 0.999
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Replaces the data by a small weighted set of rows, drawn by how
                        much each can matter, and samples the exact posterior of
                        those. It suits many redundant rows and few parameters.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - coarsened
                        alpha:
                          description: 'Trust in the model: the posterior is at most as sharp as this many
                            observations would make it. "infinity" gives the
                            standard posterior. By default, the value that the
                            calibration curve suggests.'
                          anyOf:
                            - type: number
                              exclusiveMinimum: 0
                            - type: string
                              enum:
                                - infinity
                        curve:
                          description: Whether to compute the calibration curve, or its values of alpha.
                            Without alpha it is always computed.
                          anyOf:
                            - type: boolean
                            - minItems: 2
                              maxItems: 100
                              type: array
                              items:
                                type: number
                                exclusiveMinimum: 0
                        distance:
                          default: relative-entropy
                          description: '"relative-entropy" tolerates small changes of shape, and needs a
                            log-likelihood. "wasserstein", or another distance
                            on whole samples, tolerates outliers and needs only
                            simulations; alpha is then in units of 1 / distance,
                            and by default is inferred.'
                          anyOf:
                            - type: string
                              enum:
                                - relative-entropy
                            - anyOf:
                                - type: string
                                  enum:
                                    - scaled
                                    - euclidean
                                    - robust
                                    - mahalanobis
                                    - learned
                                    - wasserstein
                                    - hellinger
                                    - cramer-von-mises
                                    - sliced-wasserstein
                                    - energy
                                    - mmd
                                - oneOf:
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - scaled
                                        spread:
                                          description: By default the median absolute deviation.
                                          type: string
                                          enum:
                                            - mad
                                            - sd
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - euclidean
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - robust
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - mahalanobis
                                        covariance:
                                          description: Of the summaries, by rows. By default estimated from a pilot.
                                          minItems: 1
                                          maxItems: 500
                                          type: array
                                          items:
                                            maxItems: 500
                                            type: array
                                            items:
                                              type: number
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - learned
                                        degree:
                                          description: The highest power of each summary in the regression. By default 2,
                                            or 1 above 100 summaries.
                                          type: integer
                                          minimum: 1
                                          maximum: 4
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - wasserstein
                                        order:
                                          description: The power of each gap. By default 1.
                                          type: number
                                          enum:
                                            - 1
                                            - 2
                                        replicates:
                                          description: Data sets pooled into one simulated sample, each counted as a
                                            simulation. By default 2 for
                                            "hellinger", else 1.
                                          type: integer
                                          minimum: 1
                                          maximum: 1000
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - hellinger
                                        bandwidth:
                                          description: The sd of the smoothing kernel. By default half of Silverman's rule
                                            on the observed data.
                                          type: number
                                          minimum: 1e-150
                                          maximum: 1e+150
                                        replicates:
                                          description: Data sets pooled into one simulated sample, each counted as a
                                            simulation. By default 2 for
                                            "hellinger", else 1.
                                          type: integer
                                          minimum: 1
                                          maximum: 1000
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - cramer-von-mises
                                        replicates:
                                          description: Data sets pooled into one simulated sample, each counted as a
                                            simulation. By default 2 for
                                            "hellinger", else 1.
                                          type: integer
                                          minimum: 1
                                          maximum: 1000
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - sliced-wasserstein
                                        order:
                                          description: The power of each gap. By default 1.
                                          type: number
                                          enum:
                                            - 1
                                            - 2
                                        directions:
                                          description: How many projections. By default 32.
                                          type: integer
                                          minimum: 1
                                          maximum: 1000
                                        replicates:
                                          description: Data sets pooled into one simulated sample, each counted as a
                                            simulation. By default 2 for
                                            "hellinger", else 1.
                                          type: integer
                                          minimum: 1
                                          maximum: 1000
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - energy
                                        replicates:
                                          description: Data sets pooled into one simulated sample, each counted as a
                                            simulation. By default 2 for
                                            "hellinger", else 1.
                                          type: integer
                                          minimum: 1
                                          maximum: 1000
                                      required:
                                        - name
                                      additionalProperties: false
                                    - type: object
                                      properties:
                                        name:
                                          type: string
                                          enum:
                                            - mmd
                                        bandwidth:
                                          description: The sd of the Gaussian kernel. By default the median gap between
                                            observed rows.
                                          type: number
                                          minimum: 1e-150
                                          maximum: 1e+150
                                        replicates:
                                          description: Data sets pooled into one simulated sample, each counted as a
                                            simulation. By default 2 for
                                            "hellinger", else 1.
                                          type: integer
                                          minimum: 1
                                          maximum: 1000
                                      required:
                                        - name
                                      additionalProperties: false
                              description: 'A name, or an object with a name and options. On summaries:
                                "scaled" divides each by its spread over a
                                pilot, "euclidean" leaves them as they are,
                                "robust" resists one that the model cannot
                                match, "mahalanobis" also removes their
                                correlations, and "learned" regresses the
                                parameters on them. The others compare whole
                                samples, and use no summaries.'
                        complexity:
                          description: A parameter whose mean is the curve's complexity. By default, the
                            effective number of parameters.
                          type: string
                        alphaPrior:
                          description: With a distance on samples and no alpha, its gamma prior. By
                            default shape 7 and rate 0.
                          type: object
                          properties:
                            shape:
                              default: 7
                              type: number
                              exclusiveMinimum: 0
                              maximum: 1000000
                            rate:
                              default: 0
                              type: number
                              minimum: 0
                          additionalProperties: false
                        simulationsPerStep:
                          description: With a distance on samples. By default, enough to bring the sd of
                            the log-likelihood to about 1.2.
                          type: integer
                          minimum: 1
                          maximum: 100000
                        sampler:
                          default: auto
                          description: By default, NUTS if the model has a gradient and the prior has no
                            whole numbers or constraints.
                          type: string
                          enum:
                            - auto
                            - nuts
                            - metropolis
                        targetAcceptance:
                          default: 0.8
                          description: For NUTS. A higher value takes shorter steps, which diverge less.
                          type: number
                          minimum: 0.5
                          maximum: 0.999
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept steps for each chain. By default, as many as targetEss needs.
                          type: integer
                          minimum: 8
                          maximum: 10000000
                        warmup:
                          description: Steps for each chain that tune the proposal and are not kept. By
                            default, from the number of parameters.
                          type: integer
                          minimum: 0
                          maximum: 10000000
                        targetEss:
                          default: 1000
                          description: Without iterations, sampling goes on until every parameter has this
                            many effective draws.
                          type: integer
                          minimum: 10
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: A posterior for a model that is only nearly right. It conditions on
                        the model's data being near the observed ones, so it
                        stops sharpening once the data could reveal the model's
                        flaws.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - coarsened-mixture
                        alpha:
                          description: 'Trust in the model: the posterior is at most as sharp as this many
                            observations would make it. "infinity" gives the
                            standard posterior. By default, the value that the
                            calibration curve suggests.'
                          anyOf:
                            - type: number
                              exclusiveMinimum: 0
                            - type: string
                              enum:
                                - infinity
                        curve:
                          description: Whether to compute the calibration curve, or its values of alpha.
                            Without alpha it is always computed.
                          anyOf:
                            - type: boolean
                            - minItems: 2
                              maxItems: 100
                              type: array
                              items:
                                type: number
                                exclusiveMinimum: 0
                        columns:
                          description: The columns to cluster. By default, all.
                          minItems: 1
                          maxItems: 50
                          type: array
                          items:
                            type: string
                        components:
                          default: 20
                          description: The most components that the mixture may use.
                          type: integer
                          minimum: 1
                          maximum: 200
                        concentration:
                          default: 0.5
                          description: The total of the weights' Dirichlet prior. Larger values favour
                            more clusters.
                          type: number
                          minimum: 0.001
                          maximum: 10000
                        clusterScale:
                          description: The prior's guess at a cluster's sd, as a share of that of all the
                            data. By default 1, or 0.3 for one column.
                          type: number
                          minimum: 0.0001
                          maximum: 10
                        componentPrior:
                          description: "For one column, in its own units and in place of clusterScale:
                            each component's mean is normal with this mean and
                            sd, and its variance inverse gamma with this shape
                            and scale. {} gives the prior of the paper's section
                            5.1."
                          type: object
                          properties:
                            mean:
                              default: 0
                              type: number
                            sd:
                              default: 5
                              type: number
                              minimum: 1e-100
                              maximum: 1e+100
                            shape:
                              default: 1
                              type: number
                              minimum: 0.1
                              maximum: 1000000
                            scale:
                              default: 1
                              type: number
                              minimum: 1e-200
                              maximum: 1e+200
                          additionalProperties: false
                        algorithm:
                          default: conditional
                          description: '"conditional" approximates the power posterior at any size.
                            "importance" converges to it, by weighting the
                            standard posterior of a subset of the rows, but few
                            of its draws are effective.'
                          type: string
                          enum:
                            - conditional
                            - importance
                        smallestCluster:
                          default: 0.02
                          description: A component counts as a cluster when it holds more than this share
                            of the rows.
                          type: number
                          minimum: 0
                          maximum: 0.5
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          default: 1500
                          description: Kept sweeps for each chain.
                          type: integer
                          minimum: 8
                          maximum: 1000000
                        warmup:
                          description: Sweeps for each chain that are not kept. By default 1,000 to 6,000,
                            growing with alpha.
                          type: integer
                          minimum: 30
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Clusters the rows of the data with a Gaussian mixture that
                        tolerates clusters which are not quite Gaussian. It
                        needs no model, and gives the number of clusters and
                        each row's cluster.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - coarsened-regression
                        alpha:
                          description: 'Trust in the model: the posterior is at most as sharp as this many
                            observations would make it. "infinity" gives the
                            standard posterior. By default, the value that the
                            calibration curve suggests.'
                          anyOf:
                            - type: number
                              exclusiveMinimum: 0
                            - type: string
                              enum:
                                - infinity
                        curve:
                          description: Whether to compute the calibration curve, or its values of alpha.
                            Without alpha it is always computed.
                          anyOf:
                            - type: boolean
                            - minItems: 2
                              maxItems: 100
                              type: array
                              items:
                                type: number
                                exclusiveMinimum: 0
                        response:
                          description: The column to explain. By default the one named "y", else the
                            first.
                          type: string
                        covariates:
                          description: The columns to select among. By default, all others.
                          minItems: 1
                          type: array
                          items:
                            type: string
                        intercept:
                          default: true
                          description: Whether the regression has an intercept.
                          type: boolean
                        standardize:
                          default: true
                          description: Whether the priors apply to centred and scaled columns. If not, the
                            intercept is selected like any coefficient.
                          type: boolean
                        slabSd:
                          default: 1
                          description: The prior sd of a coefficient that is not zero.
                          type: number
                          minimum: 0.000001
                          maximum: 1000000
                        noiseSd:
                          description: The prior's guess at the noise sd, worth two observations. By
                            default, that of least squares.
                          type: number
                          exclusiveMinimum: 0
                        inclusionPrior:
                          description: The beta prior on the chance of inclusion. By default 1, and twice
                            the number of coefficients.
                          type: object
                          properties:
                            alpha:
                              type: number
                              exclusiveMinimum: 0
                            beta:
                              type: number
                              exclusiveMinimum: 0
                          required:
                            - alpha
                            - beta
                          additionalProperties: false
                        chains:
                          default: 4
                          description: Chains, which run side by side.
                          type: integer
                          minimum: 1
                          maximum: 64
                        iterations:
                          description: Kept draws for each chain. By default 2,500, or fewer with hundreds
                            of covariates.
                          type: integer
                          minimum: 8
                          maximum: 1000000
                        warmup:
                          default: 250
                          description: Draws for each chain that are not kept.
                          type: integer
                          minimum: 0
                          maximum: 1000000
                      required:
                        - name
                      additionalProperties: false
                      description: Selects the covariates of a linear regression, tolerating a mean
                        that is not quite linear. It needs no model, and gives
                        inclusion probabilities and each coefficient's path over
                        alpha.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - coarsened-ar
                        alpha:
                          description: 'Trust in the model: the posterior is at most as sharp as this many
                            observations would make it. "infinity" gives the
                            standard posterior. By default, the value that the
                            calibration curve suggests.'
                          anyOf:
                            - type: number
                              exclusiveMinimum: 0
                            - type: string
                              enum:
                                - infinity
                        curve:
                          description: Whether to compute the calibration curve, or its values of alpha.
                            Without alpha it is always computed.
                          anyOf:
                            - type: boolean
                            - minItems: 2
                              maxItems: 100
                              type: array
                              items:
                                type: number
                                exclusiveMinimum: 0
                        column:
                          description: The series, where the data have several columns.
                          type: string
                        maxOrder:
                          description: The highest order considered. By default 30, or a fifth of a short
                            series.
                          type: integer
                          minimum: 1
                          maximum: 200
                        center:
                          default: true
                          description: Whether to subtract the series' mean.
                          type: boolean
                        start:
                          default: observed
                          description: '"observed" conditions on the first maxOrder values; "zeros" takes
                            the series to be zero before it began.'
                          type: string
                          enum:
                            - observed
                            - zeros
                        sigma:
                          description: The noise sd, if it is known. By default it is inferred.
                          type: number
                          exclusiveMinimum: 0
                        coefficientSd:
                          default: 1
                          description: The prior sd of each coefficient.
                          type: number
                          minimum: 0.000001
                          maximum: 1000000
                        orderDecay:
                          default: 0.9
                          description: The prior probability of each order, over that of the one before.
                          type: number
                          exclusiveMinimum: 0
                          maximum: 1
                        draws:
                          default: 4000
                          description: Independent draws from the exact posterior.
                          type: integer
                          minimum: 1
                          maximum: 10000000
                      required:
                        - name
                      additionalProperties: false
                      description: Finds the order of an autoregression, tolerating a series that is
                        not quite one. It needs no model, and its posterior is
                        exact.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - score-calibration
                        surrogate:
                          description: A cheaper model to fit in place of the job's. It needs all of that
                            model's parameters, and gets their priors.
                          anyOf:
                            - type: string
                              minLength: 1
                              maxLength: 200
                            - type: object
                              properties:
                                name:
                                  type: string
                                  minLength: 1
                                  maxLength: 200
                                config:
                                  type: object
                                  propertyNames:
                                    type: string
                                  additionalProperties: {}
                              required:
                                - name
                              additionalProperties: false
                        method:
                          description: The approximate method. By default mcmc where the fitted model has
                            a log-likelihood, else a short abc-rejection.
                          anyOf:
                            - type: object
                              properties:
                                name:
                                  type: string
                              required:
                                - name
                              additionalProperties: {}
                        datasets:
                          default: 100
                          description: Calibration sets in each round. Each costs one run of the true
                            model and one approximate fit.
                          type: integer
                          minimum: 10
                          maximum: 100000
                        draws:
                          default: 200
                          description: Draws of each set's posterior that enter the score.
                          type: integer
                          minimum: 20
                          maximum: 10000
                        transform:
                          description: '"joint" also corrects correlations. It is the default with at
                            least 15 data sets for each parameter.'
                          type: string
                          enum:
                            - joint
                            - element-wise
                        parameters:
                          description: The parameters to correct. By default, all.
                          minItems: 1
                          type: array
                          items:
                            type: string
                        inflation:
                          default: 2
                          description: The sets' parameters are drawn from the approximate posterior, with
                            its sds times this.
                          type: number
                          minimum: 0.1
                          maximum: 100
                        clipping:
                          description: The share of importance weights that are capped; 1 makes them
                            equal. By default 1, or as little as is stable where
                            the prior shapes the posterior.
                          type: number
                          minimum: 0
                          maximum: 1
                        stabilize:
                          default: true
                          description: Whether to even the weights by a function of each set's data.
                          type: boolean
                        penalty:
                          default: 0
                          description: Pulls the scale correction toward none.
                          type: number
                          minimum: 0
                          maximum: 1000000
                        rounds:
                          default: 1
                          description: Each further round draws new sets around the last corrected
                            posterior, and lets the shift vary with the data.
                            That helps with a large or varying bias.
                          type: integer
                          minimum: 1
                          maximum: 10
                      required:
                        - name
                      additionalProperties: false
                      description: Corrects the location and spread of an approximate posterior, from
                        a cheap surrogate model or a rough method, with about a
                        hundred runs of the true simulator. It reports coverage
                        before and after.
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - sbc
                        method:
                          default:
                            name: auto
                          description: The method to check, with its options. Each fit gets an equal share
                            of the budget.
                          type: object
                          properties:
                            name:
                              type: string
                          required:
                            - name
                          additionalProperties: {}
                        replicates:
                          default: 400
                          description: Data sets to simulate from the prior and fit.
                          type: integer
                          minimum: 10
                          maximum: 100000
                      required:
                        - name
                      additionalProperties: false
                      description: "Simulation-based calibration: fits many data sets simulated from
                        the prior with another method, and tests whether the
                        true parameters fall where its posteriors say. It gives
                        ranks, coverage and a verdict, not a posterior."
                    - type: object
                      properties:
                        name:
                          type: string
                          enum:
                            - auto
                        targetEss:
                          default: 2000
                          description: The effective draws to return, where the chosen method allows.
                          type: integer
                          minimum: 10
                          maximum: 500000
                        continue:
                          description: The id of a finished job that kept its simulations, with the same
                            model, priors and summaries. This one learns from
                            those too, and its own simulations and budget count
                            only the new ones.
                          type: string
                          minLength: 1
                          maxLength: 200
                        table:
                          type: object
                          properties:
                            dataset:
                              type: string
                              minLength: 1
                              maxLength: 200
                              description: The id of the uploaded table, which has a row for each simulation.
                            where:
                              type: string
                              minLength: 1
                              maxLength: 2000
                              description: Keeps only the rows that meet it, such as "site == 'A' and day >=
                                3".
                            summaries:
                              description: Its columns of summaries, in the order of observedSummaries. By
                                default those that the job's one row of data
                                names, or else all that have no other role.
                              minItems: 1
                              maxItems: 10000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                            parameters:
                              description: Its columns of parameters. By default all that are not summaries;
                                if those are not named either, the summaries are
                                the last columns.
                              minItems: 1
                              maxItems: 1000
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 200
                          required:
                            - dataset
                          additionalProperties: false
                          description: Simulations from the prior that were made elsewhere, in place of a
                            model.
                      required:
                        - name
                      additionalProperties: false
                      description: Chooses a method from what the model can do, and says what it chose
                        and why. For a simulator it learns from the data as they
                        are, checks its answer, and goes on until the checks
                        pass. Start here.
                    - type: string
                      enum:
                        - abc-rejection
                        - abc-smc
                        - model-choice
                        - abc-mcmc
                        - abc-mu
                        - abc-robust
                        - aabc
                        - bsl
                        - absl
                        - expected-evaluation
                        - abcel
                        - bcel
                        - lfire
                        - classification-pmc
                        - bolfi
                        - nle
                        - npe
                        - nre
                        - mcmc
                        - declared-noise
                        - cut
                        - semi-modular
                        - consensus
                        - subsampling
                        - coreset
                        - coarsened
                        - coarsened-mixture
                        - coarsened-regression
                        - coarsened-ar
                        - score-calibration
                        - sbc
                        - auto
                budget:
                  default: {}
                  description: Hard ceilings. A job that reaches one succeeds with the best valid
                    result that it has.
                  type: object
                  properties:
                    simulations:
                      type: integer
                      minimum: 1
                      maximum: 10000000000000
                    seconds:
                      type: number
                      exclusiveMinimum: 0
                      maximum: 2000000
                  additionalProperties: false
                seed:
                  description: Chosen and reported when absent.
                  anyOf:
                    - type: integer
                      minimum: -9007199254740991
                      maximum: 9007199254740991
                    - type: string
                      maxLength: 1000
                labels:
                  default: []
                  description: For finding the job again.
                  maxItems: 20
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 200
                priority:
                  default: normal
                  description: Orders your own jobs. It cannot crowd out another key's.
                  type: string
                  enum:
                    - high
                    - normal
                    - low
              additionalProperties: false
            example: &a5
              model: normal
              data:
                - 1.2
                - 0.4
                - 2.1
              prior:
                mu:
                  dist: normal
                  mean: 0
                  sd: 5
                sigma:
                  dist: constant
                  value: 1
              summaries:
                - mean
              method:
                name: abc-smc
              seed: 42
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key and body gives the same job, for as long
            as that job is kept.
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: wait=N holds the reply until the job ends, for at most N seconds
            (120 at most).
      responses:
        "202":
          description: The job is stored, and will reach a final state.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Status"
              example: &a2
                id: 0b0f6c1e-6f0e-4d55-9a53-3f4c1d2e7a10
                state: running
                method: abc-smc
                model: normal
                seed: 42
                labels: &a3 []
                priority: normal
                progress: &a4
                  fraction: 0.4
                  simulations: 31000
                  stage: generation 5
                  rate: 155000
                  seconds: 0.2
                  secondsLeft: 0.3
                hasResult: true
                notice: null
                error: null
                createdAt: 2026-01-05T09:00:00.000Z
                startedAt: 2026-01-05T09:00:00.004Z
                finishedAt: null
                expiresAt: null
        "400":
          description: The body is not valid JSON.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:malformed-json
                title: Bad Request
                status: 400
                detail: The body is not valid JSON.
                requestId: b7e2c1d0-4f
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "413":
          description: The body is over the limit.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-large
                title: Payload Too Large
                status: 413
                detail: The body is over the limit.
                requestId: b7e2c1d0-4f
        "415":
          description: The body is not of a type that this route reads.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:media-type
                title: Unsupported Media Type
                status: 415
                detail: The body is not of a type that this route reads.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
    get:
      operationId: listJobs
      summary: List your jobs, newest first
      tags: *a1
      parameters:
        - schema:
            type: string
            enum:
              - queued
              - running
              - succeeded
              - failed
              - cancelled
          in: query
          name: state
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 200
          in: query
          name: label
          required: false
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 200
          in: query
          name: limit
          required: false
        - schema:
            type: string
            pattern: ^\d{1,15}$
          in: query
          name: cursor
          required: false
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  jobs:
                    type: array
                    items:
                      $ref: "#/components/schemas/Status"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - jobs
                  - nextCursor
                additionalProperties: false
                description: One page.
              example:
                jobs:
                  - *a2
                nextCursor: null
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}:
    get:
      operationId: getJob
      summary: Get a job's status
      tags: *a1
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: wait=N holds the reply until the job ends, for at most N seconds
            (120 at most).
      responses:
        "200":
          description: The job's status.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Status"
              example: *a2
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
    delete:
      operationId: deleteJob
      summary: Stop a job and remove it
      tags: *a1
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "204":
          description: It is gone.
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/events:
    get:
      operationId: followJob
      summary: Follow a job's status
      tags: *a1
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "200":
          description: A status in each event, until the job ends.
          content:
            text/event-stream:
              schema: {}
              example: |+
                data: {"id":"0b0f6c1e-6f0e-4d55-9a53-3f4c1d2e7a10","state":"running","method":"abc-smc","model":"normal","seed":42,"labels":[],"priority":"normal","progress":{"fraction":0.4,"simulations":31000,"stage":"generation 5","rate":155000,"seconds":0.2,"secondsLeft":0.3},"hasResult":true,"notice":null,"error":null,"createdAt":"2026-01-05T09:00:00.000Z","startedAt":"2026-01-05T09:00:00.004Z","finishedAt":null,"expiresAt":null}

        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/cancel:
    post:
      operationId: cancelJob
      summary: Stop a job
      tags: *a1
      description: The job keeps its last valid partial result. One that has already
        ended is left as it is.
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "200":
          description: The job's status.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Status"
              example:
                id: 0b0f6c1e-6f0e-4d55-9a53-3f4c1d2e7a10
                state: cancelled
                method: abc-smc
                model: normal
                seed: 42
                labels: *a3
                priority: normal
                progress: *a4
                hasResult: true
                notice: null
                error: null
                createdAt: 2026-01-05T09:00:00.000Z
                startedAt: 2026-01-05T09:00:00.004Z
                finishedAt: 2026-01-05T09:00:00.300Z
                expiresAt: 2026-01-12T09:00:00.300Z
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/result:
    get:
      operationId: getResult
      summary: Get a job's result
      tags: &a6
        - jobs
      parameters:
        - schema:
            default: "false"
            type: string
            enum:
              - "true"
              - "false"
          in: query
          name: partial
          required: false
          description: Whether a running job's latest partial result will do.
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "200":
          description: The posterior's summary.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Result"
              example:
                method: abc-smc
                seed: 42
                stopReason: converged
                parameters:
                  - name: mu
                    mean: 1.22
                    sd: 0.57
                    quantiles:
                      "0.025": 0.09
                      "0.5": 1.22
                      "0.975": 2.34
                    ess: 1810
                    mcse: 0.013
                draws:
                  count: 2000
                  chains: 0
                  weighted: true
                simulations:
                  total: 81234
                  failed: 0
                verdict: sound
                warnings: []
                details:
                  tolerance: 0.11
                provenance:
                  version: 0.1.0
                  model:
                    name: normal
                    hash: 5d41c0de9a7b4c3e8f21a6b07c9d3e42
                  job: *a5
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/draws:
    get:
      operationId: getDraws
      summary: Get a job's draws
      tags: *a6
      parameters:
        - schema:
            default: csv
            type: string
            enum:
              - csv
              - json
              - arviz
          in: query
          name: format
          required: false
          description: arviz is JSON for arviz.from_json, resampled by weight.
        - schema:
            default: "false"
            type: string
            enum:
              - "true"
              - "false"
          in: query
          name: partial
          required: false
          description: Whether a running job's latest partial result will do.
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "200":
          description: A column for each free parameter and derived value, in a prediction
            for each simulated cell, then weight, then chain where there are
            chains.
          content:
            text/csv:
              schema: {}
              example: |
                mu,weight
                1.07,0.55
                1.41,0.45
            application/json:
              schema: {}
              example:
                parameters:
                  mu:
                    - 1.07
                    - 1.41
                weight:
                  - 0.55
                  - 0.45
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/simulations:
    get:
      operationId: getSimulations
      summary: Get the simulations that a job kept
      tags: *a6
      parameters:
        - schema:
            default: csv
            type: string
            enum:
              - csv
          in: query
          name: format
          required: false
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "200":
          description: "A row for each simulation: its parameters, then its summaries,
            which are empty where it failed."
          content:
            text/csv:
              schema: {}
              example: |
                mu,mean
                -3.1,-2.87
                0.4,0.95
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/marginals:
    get:
      operationId: getMarginals
      summary: Get a weighted histogram of each parameter
      tags: *a6
      parameters:
        - schema:
            default: "false"
            type: string
            enum:
              - "true"
              - "false"
          in: query
          name: partial
          required: false
          description: Whether a running job's latest partial result will do.
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "200":
          description: For the first 200 parameters and derived values.
          content:
            application/json:
              schema:
                type: object
                properties:
                  marginals:
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type: string
                        low:
                          type: number
                          description: Where the first bin starts. Far tails are left out.
                        high:
                          type: number
                          description: Where the last bin ends.
                        posterior:
                          type: array
                          items:
                            type: number
                          description: The density in each of some equally wide bins.
                        smooth:
                          description: For a continuous parameter, a smooth density at even steps from low
                            to high.
                          type: array
                          items:
                            type: number
                        prior:
                          anyOf:
                            - type: array
                              items:
                                type: number
                            - type: "null"
                          description: The prior's density there, where it is known.
                      required:
                        - name
                        - low
                        - high
                        - posterior
                        - prior
                      additionalProperties: false
                required:
                  - marginals
                additionalProperties: false
                description: For the first 200 parameters and derived values.
              example:
                marginals:
                  - name: mu
                    low: -0.5
                    high: 2.5
                    posterior:
                      - 0.11
                      - 0.59
                      - 0.3
                    prior:
                      - 0.08
                      - 0.078
                      - 0.074
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/panels:
    get:
      operationId: getPanels
      summary: Get the numbers behind the plots of data against simulations
      tags: *a6
      parameters:
        - schema:
            default: "false"
            type: string
            enum:
              - "true"
              - "false"
          in: query
          name: partial
          required: false
          description: Whether a running job's latest partial result will do.
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "200":
          description: None for a job that gave only summaries.
          content:
            application/json:
              schema:
                type: object
                properties:
                  sets:
                    type: array
                    items:
                      type: object
                      properties:
                        title:
                          type: string
                        note:
                          type: string
                          description: How to read them.
                        level:
                          type: number
                          description: The share of simulations between the outer ends of a band.
                        panels:
                          type: array
                          items:
                            type: object
                            properties:
                              title:
                                type: string
                              kind:
                                type: string
                                enum:
                                  - bands
                                  - intervals
                                  - densities
                              x:
                                type: object
                                properties:
                                  label:
                                    type: string
                                  domain:
                                    type: array
                                    items:
                                      type: number
                                    description: x and y.
                                  levels:
                                    description: What 0, 1 and so on stand for.
                                    type: array
                                    items:
                                      type: string
                                  origin:
                                    description: Set for days since this time, in milliseconds since 1970.
                                    type: number
                                required:
                                  - label
                                additionalProperties: false
                              y:
                                type: object
                                properties:
                                  label:
                                    type: string
                                  domain:
                                    type: array
                                    items:
                                      type: number
                                    description: x and y.
                                required:
                                  - label
                                additionalProperties: false
                              isSeries:
                                type: boolean
                                description: Whether the points follow one another in time.
                              band:
                                type: array
                                items:
                                  type: array
                                  items:
                                    type: number
                                description: Each x, then the outer low, lower quartile, median, upper quartile
                                  and outer high.
                              curve:
                                type: array
                                items:
                                  type: array
                                  items:
                                    type: number
                                description: The same without the declared noise.
                              baseline:
                                type: array
                                items:
                                  type: array
                                  items:
                                    type: number
                                  description: x and y.
                                description: The median with nothing changed.
                              observed:
                                type: array
                                items:
                                  type: array
                                  items:
                                    type: number
                                  description: x and y.
                              lines:
                                type: array
                                items:
                                  type: array
                                  items:
                                    type: array
                                    items:
                                      type: number
                                    description: x and y.
                                description: The densities of single simulations.
                              rug:
                                type: array
                                items:
                                  type: number
                                description: Observed values, where they are few.
                            required:
                              - title
                              - kind
                              - x
                              - y
                              - isSeries
                              - band
                              - curve
                              - baseline
                              - observed
                              - lines
                              - rug
                            additionalProperties: false
                      required:
                        - title
                        - note
                        - level
                        - panels
                      additionalProperties: false
                required:
                  - sets
                additionalProperties: false
                description: None for a job that gave only summaries.
              example:
                sets:
                  - title: The data and the fit
                    note: The ranges are of 200 simulations from the posterior.
                    level: 0.95
                    panels:
                      - isSeries: false
                        band:
                          - - 1
                            - -1.04
                            - 0.44
                            - 1.22
                            - 2
                            - 3.48
                        curve: []
                        baseline: []
                        observed:
                          - - 1
                            - 1.2
                        lines: []
                        rug: []
                        title: y
                        kind: intervals
                        x:
                          label: Row
                        y:
                          label: y
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/report:
    get:
      operationId: getReport
      summary: Get a job's report
      tags: *a6
      parameters:
        - schema:
            default: "false"
            type: string
            enum:
              - "true"
              - "false"
          in: query
          name: partial
          required: false
          description: Whether a running job's latest partial result will do.
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
      responses:
        "200":
          description: One page that works offline.
          content:
            text/html:
              schema:
                type: string
              example: <!doctype html><html lang="en">…</html>
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/jobs/{id}/predictions:
    post:
      operationId: predictFromJob
      summary: Simulate from a finished job's posterior
      tags: &a7
        - jobs
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/PredictionInput"
            example:
              rows: 10
              set:
                mu: mu + 1
              derived:
                largest: max(y)
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The job's id.
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key and body gives the same job, for as long
            as that job is kept.
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: wait=N holds the reply until the job ends, for at most N seconds
            (120 at most).
      responses:
        "202":
          description: The prediction is stored as a job. Its draws will hold the
            trajectories.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Status"
              example: &a8
                id: 0b0f6c1e-6f0e-4d55-9a53-3f4c1d2e7a10
                state: running
                method: predict
                model: normal
                seed: 42
                labels: *a3
                priority: normal
                progress:
                  fraction: 0.4
                  simulations: 31000
                  stage: simulating
                  rate: 155000
                  seconds: 0.2
                  secondsLeft: 0.3
                hasResult: true
                notice: null
                error: null
                createdAt: 2026-01-05T09:00:00.000Z
                startedAt: 2026-01-05T09:00:00.004Z
                finishedAt: null
                expiresAt: null
        "400":
          description: The body is not valid JSON.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:malformed-json
                title: Bad Request
                status: 400
                detail: The body is not valid JSON.
                requestId: b7e2c1d0-4f
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "413":
          description: The body is over the limit.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-large
                title: Payload Too Large
                status: 413
                detail: The body is over the limit.
                requestId: b7e2c1d0-4f
        "415":
          description: The body is not of a type that this route reads.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:media-type
                title: Unsupported Media Type
                status: 415
                detail: The body is not of a type that this route reads.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/predictions:
    post:
      operationId: submitPrediction
      summary: Simulate from a prior before any fit, or from a finished job
      tags: *a7
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                rows:
                  description: How many rows to simulate, the data's own included. Evenly spaced
                    covariates are carried on.
                  type: integer
                  minimum: 1
                  maximum: 100000
                covariates:
                  description: New rows, as named columns. One value stands for every row, and a
                    column left out stays as it was.
                  type: object
                  propertyNames:
                    type: string
                    minLength: 1
                    maxLength: 200
                  additionalProperties:
                    anyOf:
                      - anyOf:
                          - type: number
                          - type: string
                            maxLength: 500
                      - minItems: 1
                        maxItems: 100000
                        type: array
                        items: {}
                config:
                  description: Settings of the model to change.
                  type: object
                  propertyNames:
                    type: string
                  additionalProperties: {}
                set:
                  description: 'Parameters to change: to a number, or to an expression of the
                    fitted ones such as "0.5 * beta".'
                  type: object
                  propertyNames:
                    type: string
                    minLength: 1
                    maxLength: 300
                  additionalProperties:
                    anyOf:
                      - anyOf:
                          - type: number
                          - type: string
                            maxLength: 500
                      - minItems: 1
                        maxItems: 10000
                        type: array
                        items:
                          anyOf:
                            - type: number
                            - type: string
                              maxLength: 500
                derived:
                  description: Expressions of the parameters and the simulated columns, such as
                    "max(y)", beside the fit's own.
                  type: object
                  propertyNames:
                    type: string
                    pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                  additionalProperties:
                    type: string
                    minLength: 1
                    maxLength: 500
                baseline:
                  default: false
                  description: Also simulate without set and config, on the same random numbers,
                    and give the differences.
                  type: boolean
                from:
                  description: By default the posterior of a finished job, and the prior of one
                    that is written out.
                  type: string
                  enum:
                    - posterior
                    - prior
                draws:
                  description: One simulation is run at each. By default 4,000 for WebAssembly,
                    else 1,000, and fewer for many rows.
                  type: integer
                  minimum: 10
                  maximum: 1000000
                simulate:
                  description: False gives only derived values, from all the draws. By default
                    true, if the model can.
                  type: boolean
                seed:
                  description: By default the fit's, so that all its scenarios share random
                    numbers.
                  anyOf:
                    - type: integer
                      minimum: -9007199254740991
                      maximum: 9007199254740991
                    - type: string
                      maxLength: 1000
                budget:
                  default: {}
                  description: Hard ceilings. A job that reaches one succeeds with the best valid
                    result that it has.
                  type: object
                  properties:
                    simulations:
                      type: integer
                      minimum: 1
                      maximum: 10000000000000
                    seconds:
                      type: number
                      exclusiveMinimum: 0
                      maximum: 2000000
                  additionalProperties: false
                labels:
                  default: []
                  description: For finding the job again.
                  maxItems: 20
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 200
                priority:
                  default: normal
                  description: Orders your own jobs. It cannot crowd out another key's.
                  type: string
                  enum:
                    - high
                    - normal
                    - low
                job:
                  anyOf:
                    - type: string
                      minLength: 1
                      maxLength: 4096
                    - type: object
                      propertyNames:
                        type: string
                      additionalProperties: {}
                  description: A finished job's id; or a job written out, which needs no data, to
                    simulate from its prior.
              required:
                - job
              additionalProperties: false
            example:
              job:
                model: normal
              rows: 10
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key and body gives the same job, for as long
            as that job is kept.
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: wait=N holds the reply until the job ends, for at most N seconds
            (120 at most).
      responses:
        "202":
          description: The prediction is stored as a job. Its draws will hold the
            trajectories.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Status"
              example: *a8
        "400":
          description: The body is not valid JSON.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:malformed-json
                title: Bad Request
                status: 400
                detail: The body is not valid JSON.
                requestId: b7e2c1d0-4f
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "413":
          description: The body is over the limit.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-large
                title: Payload Too Large
                status: 413
                detail: The body is over the limit.
                requestId: b7e2c1d0-4f
        "415":
          description: The body is not of a type that this route reads.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:media-type
                title: Unsupported Media Type
                status: 415
                detail: The body is not of a type that this route reads.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/access:
    get:
      operationId: getAccess
      summary: Check a key
      tags:
        - operations
      responses:
        "200":
          description: Whether other routes would accept this request's key, or its lack
            of one.
          content:
            application/json:
              schema:
                type: object
                properties:
                  allowed:
                    type: boolean
                required:
                  - allowed
                additionalProperties: false
                description: Whether other routes would accept this request's key, or its lack
                  of one.
              example:
                allowed: true
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/workers:
    get:
      operationId: listWorkers
      summary: List the workers and queues
      tags:
        - operations
      responses:
        "200":
          description: The live workers.
          content:
            application/json:
              schema:
                type: object
                properties:
                  workers:
                    type: array
                    items:
                      type: object
                      properties:
                        id:
                          type: string
                        version:
                          type: string
                        threads:
                          type: integer
                          minimum: -9007199254740991
                          maximum: 9007199254740991
                        busyThreads:
                          type: integer
                          minimum: -9007199254740991
                          maximum: 9007199254740991
                        jobs:
                          type: integer
                          minimum: -9007199254740991
                          maximum: 9007199254740991
                      required:
                        - id
                        - version
                        - threads
                        - busyThreads
                        - jobs
                      additionalProperties: false
                  queues:
                    type: object
                    properties:
                      jobs:
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                      tasks:
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                    required:
                      - jobs
                      - tasks
                    additionalProperties: false
                    description: Entries that wait, over all keys.
                required:
                  - workers
                  - queues
                additionalProperties: false
                description: The live workers.
              example:
                workers:
                  - id: 9f2c41d07be3
                    version: 0.1.0
                    threads: 8
                    busyThreads: 8
                    jobs: 1
                queues:
                  jobs: 0
                  tasks: 8
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/examples:
    get:
      operationId: listExamples
      summary: List the example jobs
      tags:
        - catalog
      responses:
        "200":
          description: Jobs that run as they are.
          content:
            application/json:
              schema:
                type: object
                properties:
                  examples:
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type: string
                        job:
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties: {}
                      required:
                        - name
                        - job
                      additionalProperties: false
                required:
                  - examples
                additionalProperties: false
                description: Jobs that run as they are.
              example:
                examples:
                  - name: normal
                    job: *a5
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/methods:
    get:
      operationId: listMethods
      summary: List the methods and their options
      tags:
        - catalog
      responses:
        "200":
          description: Every method.
          content:
            application/json:
              schema:
                type: object
                properties:
                  default:
                    type: string
                  methods:
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type: string
                        description:
                          type: string
                        reference:
                          type: string
                        needs:
                          type: array
                          items:
                            type: string
                            enum:
                              - simulate
                              - summarize
                              - logLikelihood
                              - gradient
                              - estimatingFunction
                        usesSummaries:
                          type: boolean
                        options:
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties: {}
                          description: A JSON Schema.
                        details:
                          type: object
                          propertyNames:
                            type: string
                          additionalProperties: {}
                          description: A JSON Schema.
                      required:
                        - name
                        - description
                        - reference
                        - needs
                        - usesSummaries
                        - options
                        - details
                      additionalProperties: false
                required:
                  - default
                  - methods
                additionalProperties: false
                description: Every method.
              example:
                default: auto
                methods:
                  - name: bsl
                    description: Bayesian synthetic likelihood.
                    reference: Price, Drovandi, Lee and Nott, "Bayesian synthetic likelihood"
                    needs:
                      - simulate
                    usesSummaries: true
                    options:
                      type: object
                    details:
                      type: object
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/models:
    get:
      operationId: listModels
      summary: List the models
      tags: &a9
        - catalog
      responses:
        "200":
          description: Every model that you can use. Of uploads, every version, newest
            first.
          content:
            application/json:
              schema:
                type: object
                properties:
                  models:
                    type: array
                    items:
                      $ref: "#/components/schemas/Model"
                required:
                  - models
                additionalProperties: false
                description: Every model that you can use. Of uploads, every version, newest
                  first.
              example:
                models:
                  - &a12
                    name: waits
                    parameters: &a10
                      - name: rate
                        prior:
                          dist: gamma
                          shape: 2
                          rate: 1
                    capabilities: &a11
                      - simulate
                    id: 5d41c0de9a7b4c3e8f21a6b07c9d3e42
                    origin: uploaded
                    host: wasm
                    methods:
                      - abc-smc
                      - bsl
                    configSchema:
                      type: object
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
    post:
      operationId: uploadModel
      summary: Upload a model
      tags: *a9
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                name:
                  type: string
                  pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
                description:
                  type: string
                  maxLength: 2000
                parameters:
                  minItems: 1
                  maxItems: 1000
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                      description:
                        type: string
                        maxLength: 2000
                      size:
                        description: "Makes it a vector: a number, a dimension of the data, the value of
                          a config entry, or an element for each label of a
                          covariate."
                        anyOf:
                          - type: integer
                            minimum: 1
                            maximum: 10000
                          - type: string
                            enum:
                              - rows
                              - columns
                              - covariates
                          - type: object
                            properties:
                              config:
                                type: string
                                pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                            required:
                              - config
                            additionalProperties: false
                          - type: object
                            properties:
                              levels:
                                type: string
                                pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                            required:
                              - levels
                            additionalProperties: false
                      low:
                        description: The least value that the model can take. A prior that goes below it
                          is refused.
                        type: number
                      high:
                        type: number
                      prior:
                        $ref: "#/components/schemas/PriorInput"
                    required:
                      - name
                    additionalProperties: false
                constraints:
                  description: Inequalities that hold in every job.
                  maxItems: 100
                  type: array
                  items:
                    type: string
                    maxLength: 500
                config:
                  description: Settings that a job may give.
                  type: object
                  propertyNames:
                    type: string
                    pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                  additionalProperties:
                    type: object
                    properties:
                      type:
                        type: string
                        enum:
                          - number
                          - integer
                          - boolean
                          - string
                          - vector
                          - matrix
                      description:
                        type: string
                        maxLength: 2000
                      default:
                        anyOf:
                          - type: number
                          - type: boolean
                          - type: string
                          - type: array
                            items:
                              type: number
                          - type: array
                            items:
                              type: array
                              items:
                                type: number
                      low:
                        type: number
                      high:
                        type: number
                      choices:
                        minItems: 1
                        maxItems: 100
                        type: array
                        items:
                          type: string
                          maxLength: 200
                    required:
                      - type
                    additionalProperties: false
                output:
                  type: object
                  properties:
                    columns:
                      description: By default, every column of the data that is not a covariate.
                      minItems: 1
                      maxItems: 10000
                      type: array
                      items:
                        type: string
                        minLength: 1
                        maxLength: 200
                    rows:
                      description: A fixed number of rows. By default, as many as the data have.
                      type: integer
                      minimum: 1
                      maximum: 9007199254740991
                    maxRows:
                      description: Lets the number of rows vary from one simulation to the next, up to
                        this.
                      type: integer
                      minimum: 1
                      maximum: 9007199254740991
                    order:
                      description: "How a module or a program fills one flat list: row by row, or each
                        column in turn."
                      type: string
                      enum:
                        - rows
                        - columns
                    defaultRows:
                      description: The rows to simulate when a job gives only observedSummaries.
                      type: integer
                      minimum: 1
                      maximum: 9007199254740991
                  additionalProperties: false
                noise:
                  type: object
                  propertyNames:
                    type: string
                    minLength: 1
                    maxLength: 200
                  additionalProperties:
                    $ref: "#/components/schemas/NoiseInput"
                  description: For each simulated column, the noise through which the model's
                    output is seen.
                structure:
                  $ref: "#/components/schemas/StructureInput"
                covariates:
                  description: Columns of the data that the model reads but does not simulate.
                  maxItems: 1000
                  type: array
                  items:
                    type: string
                    pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                otherCovariates:
                  description: Whether all remaining columns form a matrix of covariates.
                  type: boolean
                capabilities:
                  description: The functions that the model has. By default those that its source
                    exports, or simulate.
                  minItems: 1
                  type: array
                  items:
                    type: string
                    enum:
                      - simulate
                      - summarize
                      - logLikelihood
                      - gradient
                      - estimatingFunction
                summaries:
                  description: The default, where that is not the model's summarize function.
                  minItems: 1
                  maxItems: 100
                  type: array
                  items:
                    $ref: "#/components/schemas/SummaryInput"
                summaryNames:
                  description: What the summarize function returns.
                  minItems: 1
                  maxItems: 10000
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 200
                summariesUseObserved:
                  description: Whether the summarize function reads the observed data.
                  type: boolean
                modules:
                  description: The parts of the likelihood in order, each with the parameters that
                    it introduces.
                  minItems: 2
                  maxItems: 16
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                      parameters:
                        type: array
                        items:
                          type: string
                          pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                    required:
                      - name
                      - parameters
                    additionalProperties: false
                readsMissing:
                  description: Whether logLikelihood can take a row of which some cells are
                    missing, and so NaN.
                  type: boolean
                equations:
                  description: How many values the estimating function gives for each row.
                  type: integer
                  minimum: 1
                  maximum: 1000
                timeoutSeconds:
                  type: number
                  exclusiveMinimum: 0
                  maximum: 600
                source:
                  description: AssemblyScript, on the SDK.
                  type: string
                  minLength: 1
                  maxLength: 1000000
                wasm:
                  description: "In place of source: a module of up to 6 MB, in base64."
                  type: string
                id:
                  description: Ignored, so that a model that was fetched can be sent back.
                  type: string
              required:
                - name
                - parameters
              additionalProperties: false
            example:
              name: waits
              parameters: *a10
              capabilities: *a11
              source: |
                import { Vector, random } from "posterity";

                export function simulate(theta: Vector, out: Vector): void {
                  random.fillExponential(out, theta[0]);
                }
      responses:
        "201":
          description: The model, ready for jobs.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Model"
              example: *a12
        "400":
          description: The body is not valid JSON.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:malformed-json
                title: Bad Request
                status: 400
                detail: The body is not valid JSON.
                requestId: b7e2c1d0-4f
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "413":
          description: The body is over the limit.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-large
                title: Payload Too Large
                status: 413
                detail: The body is over the limit.
                requestId: b7e2c1d0-4f
        "415":
          description: The body is not of a type that this route reads.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:media-type
                title: Unsupported Media Type
                status: 415
                detail: The body is not of a type that this route reads.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/models/{name}:
    get:
      operationId: getModel
      summary: Get a model
      tags: *a9
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
          description: A model's name or id.
      responses:
        "200":
          description: The model's manifest, with its source or its binary where it has one.
          content:
            application/json:
              schema:
                type: object
                properties:
                  name:
                    type: string
                    pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
                  description:
                    type: string
                    maxLength: 2000
                  parameters:
                    minItems: 1
                    maxItems: 1000
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type: string
                          pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                        description:
                          type: string
                          maxLength: 2000
                        size:
                          description: "Makes it a vector: a number, a dimension of the data, the value of
                            a config entry, or an element for each label of a
                            covariate."
                          anyOf:
                            - type: integer
                              minimum: 1
                              maximum: 10000
                            - type: string
                              enum:
                                - rows
                                - columns
                                - covariates
                            - type: object
                              properties:
                                config:
                                  type: string
                                  pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                              required:
                                - config
                              additionalProperties: false
                            - type: object
                              properties:
                                levels:
                                  type: string
                                  pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                              required:
                                - levels
                              additionalProperties: false
                        low:
                          description: The least value that the model can take. A prior that goes below it
                            is refused.
                          type: number
                        high:
                          type: number
                        prior:
                          $ref: "#/components/schemas/Prior"
                      required:
                        - name
                      additionalProperties: false
                  constraints:
                    description: Inequalities that hold in every job.
                    maxItems: 100
                    type: array
                    items:
                      type: string
                      maxLength: 500
                  config:
                    description: Settings that a job may give.
                    type: object
                    propertyNames:
                      type: string
                      pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                    additionalProperties:
                      type: object
                      properties:
                        type:
                          type: string
                          enum:
                            - number
                            - integer
                            - boolean
                            - string
                            - vector
                            - matrix
                        description:
                          type: string
                          maxLength: 2000
                        default:
                          anyOf:
                            - type: number
                            - type: boolean
                            - type: string
                            - type: array
                              items:
                                type: number
                            - type: array
                              items:
                                type: array
                                items:
                                  type: number
                        low:
                          type: number
                        high:
                          type: number
                        choices:
                          minItems: 1
                          maxItems: 100
                          type: array
                          items:
                            type: string
                            maxLength: 200
                      required:
                        - type
                      additionalProperties: false
                  output:
                    type: object
                    properties:
                      columns:
                        description: By default, every column of the data that is not a covariate.
                        minItems: 1
                        maxItems: 10000
                        type: array
                        items:
                          type: string
                          minLength: 1
                          maxLength: 200
                      rows:
                        description: A fixed number of rows. By default, as many as the data have.
                        type: integer
                        minimum: 1
                        maximum: 9007199254740991
                      maxRows:
                        description: Lets the number of rows vary from one simulation to the next, up to
                          this.
                        type: integer
                        minimum: 1
                        maximum: 9007199254740991
                      order:
                        description: "How a module or a program fills one flat list: row by row, or each
                          column in turn."
                        type: string
                        enum:
                          - rows
                          - columns
                      defaultRows:
                        description: The rows to simulate when a job gives only observedSummaries.
                        type: integer
                        minimum: 1
                        maximum: 9007199254740991
                    additionalProperties: false
                  noise:
                    type: object
                    propertyNames:
                      type: string
                      minLength: 1
                      maxLength: 200
                    additionalProperties:
                      $ref: "#/components/schemas/Noise"
                    description: For each simulated column, the noise through which the model's
                      output is seen.
                  structure:
                    $ref: "#/components/schemas/Structure"
                  covariates:
                    description: Columns of the data that the model reads but does not simulate.
                    maxItems: 1000
                    type: array
                    items:
                      type: string
                      pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                  otherCovariates:
                    description: Whether all remaining columns form a matrix of covariates.
                    type: boolean
                  capabilities:
                    default:
                      - simulate
                    description: The functions that the model has.
                    minItems: 1
                    type: array
                    items:
                      type: string
                      enum:
                        - simulate
                        - summarize
                        - logLikelihood
                        - gradient
                        - estimatingFunction
                  summaries:
                    description: The default, where that is not the model's summarize function.
                    minItems: 1
                    maxItems: 100
                    type: array
                    items:
                      $ref: "#/components/schemas/Summary"
                  summaryNames:
                    description: What the summarize function returns.
                    minItems: 1
                    maxItems: 10000
                    type: array
                    items:
                      type: string
                      minLength: 1
                      maxLength: 200
                  summariesUseObserved:
                    description: Whether the summarize function reads the observed data.
                    type: boolean
                  modules:
                    description: The parts of the likelihood in order, each with the parameters that
                      it introduces.
                    minItems: 2
                    maxItems: 16
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type: string
                          pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                        parameters:
                          type: array
                          items:
                            type: string
                            pattern: ^[\p{L}][\p{L}\p{N}_]{0,63}$
                      required:
                        - name
                        - parameters
                      additionalProperties: false
                  readsMissing:
                    description: Whether logLikelihood can take a row of which some cells are
                      missing, and so NaN.
                    type: boolean
                  equations:
                    description: How many values the estimating function gives for each row.
                    type: integer
                    minimum: 1
                    maximum: 1000
                  timeoutSeconds:
                    description: How long one call of the model may take.
                    type: number
                    exclusiveMinimum: 0
                    maximum: 86400
                  id:
                    type: string
                  source:
                    type: string
                  wasm:
                    type: string
                required:
                  - name
                  - parameters
                  - capabilities
                  - id
                additionalProperties: false
                description: The model's manifest, with its source or its binary where it has
                  one.
              example:
                name: waits
                parameters: *a10
                capabilities: *a11
                id: 5d41c0de9a7b4c3e8f21a6b07c9d3e42
                source: |
                  import { Vector, random } from "posterity";

                  export function simulate(theta: Vector, out: Vector): void {
                    random.fillExponential(out, theta[0]);
                  }
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
    delete:
      operationId: deleteModel
      summary: "Delete an uploaded model: one version by its id, or all by their name"
      tags: *a9
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
          description: A model's name or id.
      responses:
        "204":
          description: Deleted. Jobs that use it go on.
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/models/{name}/check:
    post:
      operationId: checkModel
      summary: Run a few simulations from a model's prior, and report its faults
      tags: *a9
      requestBody:
        required: true
        content:
          application/json:
            schema:
              anyOf:
                - type: object
                  properties:
                    dataset:
                      description: The id of an uploaded table, in place of data.
                      type: string
                      minLength: 1
                      maxLength: 200
                    columns:
                      description: 'The columns of the data to use, by name or number. { "y": "Mass
                        (kg)" } also renames them.'
                      anyOf:
                        - minItems: 1
                          maxItems: 10000
                          type: array
                          items:
                            anyOf:
                              - type: string
                                minLength: 1
                                maxLength: 200
                              - type: integer
                                minimum: 1
                                maximum: 9007199254740991
                        - type: object
                          propertyNames:
                            type: string
                            minLength: 1
                            maxLength: 200
                          additionalProperties:
                            anyOf:
                              - type: string
                                minLength: 1
                                maxLength: 200
                              - type: integer
                                minimum: 1
                                maximum: 9007199254740991
                    where:
                      type: string
                      minLength: 1
                      maxLength: 2000
                      description: Keeps only the rows that meet it, such as "site == 'A' and day >=
                        3".
                    missing:
                      description: 'By default "mask": cells that are missing from a simulated column
                        are blanked in every simulation too. "drop" leaves out
                        each row that has a missing value, and warns.'
                      type: string
                      enum:
                        - mask
                        - refuse
                        - drop
                    dateOrder:
                      description: How to read dates such as 03/04/2024, if the data leave it open.
                      type: string
                      enum:
                        - day-first
                        - month-first
                        - year-first
                    noise:
                      type: object
                      propertyNames:
                        type: string
                        minLength: 1
                        maxLength: 200
                      additionalProperties:
                        $ref: "#/components/schemas/NoiseInput"
                      description: For each simulated column, the noise through which the model's
                        output is seen.
                    observations:
                      description: With observedSummaries, how many rows they summarise.
                      type: integer
                      minimum: 1
                      maximum: 10000000
                    prior:
                      description: Overrides the model's default, parameter by parameter, and may add
                        one that only a prior or the noise uses.
                      type: object
                      propertyNames:
                        type: string
                      additionalProperties:
                        $ref: "#/components/schemas/PriorInput"
                    constraints:
                      description: Inequalities such as "a > b", added to the model's own.
                      maxItems: 100
                      type: array
                      items:
                        type: string
                        minLength: 1
                        maxLength: 500
                    summaries:
                      description: By default the model's own, else its output as it is.
                      minItems: 1
                      maxItems: 100
                      type: array
                      items:
                        $ref: "#/components/schemas/SummaryInput"
                    seed:
                      description: Chosen and reported when absent.
                      anyOf:
                        - type: integer
                          minimum: -9007199254740991
                          maximum: 9007199254740991
                        - type: string
                          maxLength: 1000
                    config:
                      type: object
                      propertyNames:
                        type: string
                      additionalProperties: {}
                    data:
                      $ref: "#/components/schemas/DataInput"
                  additionalProperties: false
                - type: "null"
            example:
              data:
                - 0.3
                - 1.4
                - 0.8
              summaries:
                - mean
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
          description: A model's name or id.
      responses:
        "200":
          description: What was found.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ModelCheck"
              example:
                ok: true
                findings: []
                simulations:
                  total: 200
                  failed: 0
                shape:
                  fewestRows: 3
                  mostRows: 3
                  columns:
                    - y
                secondsPerSimulation: 0.000002
                summaries:
                  - name: mean
                    min: 0.03
                    median: 0.52
                    max: 14
                    observed: 0.83
        "400":
          description: The body is not valid JSON.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:malformed-json
                title: Bad Request
                status: 400
                detail: The body is not valid JSON.
                requestId: b7e2c1d0-4f
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "413":
          description: The body is over the limit.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-large
                title: Payload Too Large
                status: 413
                detail: The body is over the limit.
                requestId: b7e2c1d0-4f
        "415":
          description: The body is not of a type that this route reads.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:media-type
                title: Unsupported Media Type
                status: 415
                detail: The body is not of a type that this route reads.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/datasets:
    post:
      operationId: uploadDataset
      summary: Upload a table
      tags: &a13
        - catalog
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              description: A CSV, TSV, JSON or xlsx file. Its media type is not looked at.
            example: |
              y
              1.2
              0.4
              2.1
        description: A CSV, TSV, JSON or xlsx file. Its media type is not looked at.
      parameters:
        - schema:
            type: integer
            minimum: 0
            maximum: 9007199254740991
          in: query
          name: header
          required: false
          description: The row that holds the names, or 0 if none does.
        - schema:
            type: string
            enum:
              - tab
              - semicolon
              - pipe
              - comma
              - space
              - none
          in: query
          name: delimiter
          required: false
          description: What separates the cells of a text file.
        - schema:
            type: string
            enum:
              - point
              - comma
          in: query
          name: decimal
          required: false
          description: The decimal mark.
        - schema:
            type: string
            enum:
              - day-first
              - month-first
              - year-first
          in: query
          name: dateOrder
          required: false
          description: How to read dates such as 03/04/2024. A job may say so too.
        - schema:
            type: string
            maxLength: 40
          in: query
          name: encoding
          required: false
          description: The code page of a file that is not Unicode.
        - schema:
            type: string
            maxLength: 200
          in: query
          name: sheet
          required: false
          description: The name of a workbook's sheet.
      responses:
        "201":
          description: How the file was read.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
              example: &a14
                id: 5d41c0de9a7b4c3e8f21a6b07c9d3e42
                rows: 3
                columns:
                  - name: y
                    first:
                      - 1.2
                      - 0.4
                      - 2.1
                notes: []
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "409":
          description: The request does not fit the present state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:conflict
                title: Conflict
                status: 409
                detail: The request does not fit the present state.
                requestId: b7e2c1d0-4f
        "413":
          description: The body is over the limit.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-large
                title: Payload Too Large
                status: 413
                detail: The body is over the limit.
                requestId: b7e2c1d0-4f
        "422":
          description: A field is wrong. The reply names it and the cure.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:invalid-input
                title: Unprocessable Entity
                status: 422
                detail: A field is wrong. The reply names it and the cure.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
    get:
      operationId: listDatasets
      summary: List your tables
      tags: *a13
      responses:
        "200":
          description: Newest first.
          content:
            application/json:
              schema:
                type: object
                properties:
                  datasets:
                    type: array
                    items:
                      $ref: "#/components/schemas/Dataset"
                required:
                  - datasets
                additionalProperties: false
                description: Newest first.
              example:
                datasets:
                  - *a14
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /v1/datasets/{id}:
    get:
      operationId: getDataset
      summary: Describe a table
      tags: *a13
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The data set's id.
      responses:
        "200":
          description: How the file was read.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
              example: *a14
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
    delete:
      operationId: deleteDataset
      summary: Delete a table
      tags: *a13
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The data set's id.
      responses:
        "204":
          description: Deleted. Jobs that use it go on.
        "401":
          description: The API key is missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:unauthorized
                title: Unauthorized
                status: 401
                detail: The API key is missing or wrong.
                requestId: b7e2c1d0-4f
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "404":
          description: There is no such thing, or it belongs to another key.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:not-found
                title: Not Found
                status: 404
                detail: There is no such thing, or it belongs to another key.
                requestId: b7e2c1d0-4f
        "429":
          description: A limit on requests or on unfinished jobs is reached. See
            Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:too-many-requests
                title: Too Many Requests
                status: 429
                detail: A limit on requests or on unfinished jobs is reached. See Retry-After.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /healthz:
    get:
      operationId: getHealth
      summary: Whether this process is alive
      tags: &a15
        - operations
      security: &a16 []
      responses:
        "200":
          description: All is well.
          content:
            application/json:
              schema:
                type: object
                properties:
                  status:
                    type: string
                    enum:
                      - ok
                required:
                  - status
                additionalProperties: false
                description: All is well.
              example:
                status: ok
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
  /readyz:
    get:
      operationId: getReadiness
      summary: Whether Redis and the store can take a job
      tags: *a15
      security: *a16
      responses:
        "200":
          description: All is well.
          content:
            application/json:
              schema:
                type: object
                properties:
                  status:
                    type: string
                    enum:
                      - ok
                required:
                  - status
                additionalProperties: false
                description: All is well.
              example:
                status: ok
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
        "503":
          description: Redis or the store is down, frozen or full. See Retry-After.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:store-unavailable
                title: Service Unavailable
                status: 503
                detail: Redis or the store is down, frozen or full. See Retry-After.
                requestId: b7e2c1d0-4f
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      tags: *a15
      security: *a16
      responses:
        "200":
          description: Prometheus's text format.
          content:
            text/plain:
              schema:
                type: string
              example: |
                posterity_simulations_total 81234
        "403":
          description: The request came from a web page of another origin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                type: urn:posterity:foreign-origin
                title: Forbidden
                status: 403
                detail: The request came from a web page of another origin.
                requestId: b7e2c1d0-4f
servers:
  - url: /
security:
  - apiKey: []
  - {}
tags:
  - name: jobs
    description: Submit jobs and fetch their results.
  - name: catalog
    description: The methods, models and data that a job can name.
  - name: operations
    description: Health and metrics.
