# A routing file. Copy it, keep what you need, and set PROVIDERS_CONFIG to its path.
# ${NAME} is replaced by that environment variable; inside { } it must be in quotes.

endpoints:
  azure-whisper:
    kind: transcription # any OpenAI-compatible /audio/transcriptions endpoint
    url: https://example.openai.azure.com/openai/deployments/whisper/audio/transcriptions?api-version=2024-06-01
    headers: { api-key: '${AZURE_WHISPER_KEY}' }
    quotaUrl: https://billing.example.com/whisper # optional: any JSON object, fetched with the same headers
    requestsPerMinute: 3 # optional: further calls go to the next provider, or wait

  openai:
    kind: transcription
    url: https://api.openai.com/v1/audio/transcriptions
    headers:
      Authorization: Bearer ${OPENAI_API_KEY}

  local-whisper:
    kind: transcription
    url: http://whisper.internal:8000/v1/audio/transcriptions # private addresses are allowed here
    timeoutSeconds: 600 # for each call; 180 if left out

  team-converter:
    kind: markdown # is sent the file, and answers {"text": ...}
    url: http://converter.internal/api/markitdown

  link-converter:
    kind: markdown
    method: GET # is sent the file's link at the end of the URL, and answers {"markdown": ...}
    url: https://converter.example.com/api/convert?code=${CONVERTER_KEY}&uri=

  office-to-pdf:
    kind: pdf # is sent the file, and answers with a PDF
    url: http://office.internal:8080/convert

models:
  - name: transcribe # the route for audio and video
    providers: # tried in this order, for each chunk
      - provider: azure-whisper
        model: whisper-1 # sent to the provider; the route's name if left out
        condition: quota.credits.remaining > 0 and error_count < 3
      - provider: openai
        model: whisper-1
        condition: error_count < 5
      - provider: local-whisper # no condition: always tried
        model: large-v3
      - provider: builtin # this service's own transcriber, for English

  - name: private # used when a request says model=private
    chunkSeconds: 120 # the most audio in one call; 300 if left out
    providers:
      - provider: local-whisper
        model: large-v3

  - name: convert # the route for documents
    providers:
      - provider: builtin # this service's own readers
      - provider: team-converter # gets only what they could not read
      - provider: link-converter

  - name: pdf # makes an upload's converted file a PDF
    providers:
      - provider: office-to-pdf
