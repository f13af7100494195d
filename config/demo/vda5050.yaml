# The site of `macbs demo --vda5050`: four of mission.yaml's robots are vehicles on MQTT. docs/vda5050.md describes the keys.
format: 1
robots:
  robot1: {vda5050: {manufacturer: acme, serial_number: "001", version: "2.0.0"}}
  robot3: {vda5050: {manufacturer: acme, serial_number: "002", version: "2.1.0", horizon: 0}}
  robot6: {vda5050: {manufacturer: acme, serial_number: "003", version: "3.0.0"}}
  robot8: {vda5050: {manufacturer: acme, serial_number: "004", version: "3.0.0"}}
