// A flat interface to rcl. colcon compiles it against the user's headers, so C# knows none of rcl's structures.
// A function that fails returns NULL or a negative number, and macbs_take_error says why.
// Messages cross as CDR bytes. A service's are turned into its C structures by the middleware.
#include <stdlib.h>
#include <string.h>

#include <rcl/error_handling.h>
#include <rcl/graph.h>
#include <rcl/rcl.h>
#include <rmw/rmw.h>
#include <rmw/serialized_message.h>

typedef struct {
  const rosidl_message_type_support_t *support;
  void *(*create)(void);
  void (*destroy)(void *);
} macbs_type;

typedef struct {
  int32_t is_reliable;
  int32_t is_latched;
  int32_t depth;
  int32_t lifespan_seconds;
} macbs_qos;

typedef void (*macbs_visitor)(void *state, const char *topic, int is_publisher, int is_reliable, int is_latched);

// ---- Errors and facts

const char *macbs_take_error(void) {
  static _Thread_local rcl_error_string_t error;
  error = rcl_get_error_string();
  rcl_reset_error();
  return error.str;
}

const char *macbs_middleware(void) { return rmw_get_implementation_identifier(); }

// Iron replaced ROS_LOCALHOST_ONLY with ROS_AUTOMATIC_DISCOVERY_RANGE.
int macbs_has_discovery_ranges(void) {
#if __has_include(<rmw/discovery_options.h>)
  return 1;
#else
  return 0;
#endif
}

size_t macbs_request_id_size(void) { return sizeof(rmw_request_id_t); }

static void *allocate(size_t size) {
  void *memory = calloc(1, size);
  if (!memory) abort();
  return memory;
}

static void *kept_if_ok(rcl_ret_t result, void *entity) {
  if (result == RCL_RET_OK) return entity;
  free(entity);
  return NULL;
}

// Nothing can be done about an entity that does not close.
static void release(rcl_ret_t result, void *entity) {
  if (result != RCL_RET_OK) rcl_reset_error();
  free(entity);
}

static int outcome_of_take(rcl_ret_t result, rcl_ret_t nothing_there) {
  if (result == nothing_there) return 0;
  return result == RCL_RET_OK ? 1 : -1;
}

static rmw_qos_profile_t profile_of(const macbs_qos *qos) {
  rmw_qos_profile_t profile = rmw_qos_profile_default;
  profile.reliability = qos->is_reliable ? RMW_QOS_POLICY_RELIABILITY_RELIABLE : RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT;
  profile.durability = qos->is_latched ? RMW_QOS_POLICY_DURABILITY_TRANSIENT_LOCAL : RMW_QOS_POLICY_DURABILITY_VOLATILE;
  profile.depth = (size_t)qos->depth;
  profile.lifespan.sec = (uint64_t)qos->lifespan_seconds;
  return profile;
}

// ---- Bytes

rmw_serialized_message_t *macbs_open_buffer(void) {
  rmw_serialized_message_t *buffer = allocate(sizeof *buffer);
  const rcutils_allocator_t allocator = rcutils_get_default_allocator();
  *buffer = rmw_get_zero_initialized_serialized_message();
  return kept_if_ok(rmw_serialized_message_init(buffer, 256, &allocator), buffer);
}

void macbs_close_buffer(rmw_serialized_message_t *buffer) { release(rmw_serialized_message_fini(buffer), buffer); }

const uint8_t *macbs_bytes_of(const rmw_serialized_message_t *buffer, size_t *length) {
  *length = buffer->buffer_length;
  return buffer->buffer;
}

static rmw_serialized_message_t view_of(uint8_t *bytes, size_t length) {
  rmw_serialized_message_t view = rmw_get_zero_initialized_serialized_message();
  view.buffer = bytes;
  view.buffer_length = length;
  view.buffer_capacity = length;
  view.allocator = rcutils_get_default_allocator();
  return view;
}

static void *structure_of(const macbs_type *type, uint8_t *bytes, size_t length) {
  const rmw_serialized_message_t view = view_of(bytes, length);
  void *structure = type->create();
  if (rmw_deserialize(&view, type->support, structure) == RMW_RET_OK) return structure;
  type->destroy(structure);
  return NULL;
}

// Ends a take: puts what was taken, if anything, into the buffer, and frees the structure.
static int into_buffer(int taken, const macbs_type *type, void *structure, rmw_serialized_message_t *buffer) {
  // rmw_cyclonedds reports success for what it could only half decode, and leaves an error as the one sign.
  if (taken == 1 && rcl_error_is_set()) taken = -1;
  if (taken == 1 && rmw_serialize(structure, type->support, buffer) != RMW_RET_OK) taken = -1;
  type->destroy(structure);
  return taken;
}

// ---- The context and nodes

rcl_context_t *macbs_open_context(int count, const char *const *arguments) {
  rcl_init_options_t options = rcl_get_zero_initialized_init_options();
  if (rcl_init_options_init(&options, rcl_get_default_allocator()) != RCL_RET_OK) return NULL;
  rcl_context_t *context = allocate(sizeof *context);
  *context = rcl_get_zero_initialized_context();
  const rcl_ret_t result = rcl_init(count, arguments, &options, context);
  release(rcl_init_options_fini(&options), NULL);
  return kept_if_ok(result, context);
}

void macbs_close_context(rcl_context_t *context) {
  release(rcl_shutdown(context), NULL);
  release(rcl_context_fini(context), context);
}

rcl_node_t *macbs_open_node(rcl_context_t *context, const char *name, const char *space) {
  rcl_node_options_t options = rcl_node_get_default_options();
  options.enable_rosout = false;
  rcl_node_t *node = allocate(sizeof *node);
  *node = rcl_get_zero_initialized_node();
  return kept_if_ok(rcl_node_init(node, name, space, context, &options), node);
}

void macbs_close_node(rcl_node_t *node) { release(rcl_node_fini(node), node); }

// ---- Topics

rcl_publisher_t *macbs_open_publisher(
    rcl_node_t *node, const rosidl_message_type_support_t *type, const char *topic, const macbs_qos *qos) {
  rcl_publisher_options_t options = rcl_publisher_get_default_options();
  options.qos = profile_of(qos);
  rcl_publisher_t *publisher = allocate(sizeof *publisher);
  *publisher = rcl_get_zero_initialized_publisher();
  return kept_if_ok(rcl_publisher_init(publisher, node, type, topic, &options), publisher);
}

void macbs_close_publisher(rcl_publisher_t *publisher, rcl_node_t *node) {
  release(rcl_publisher_fini(publisher, node), publisher);
}

int macbs_publish(rcl_publisher_t *publisher, uint8_t *bytes, size_t length) {
  const rmw_serialized_message_t view = view_of(bytes, length);
  return rcl_publish_serialized_message(publisher, &view, NULL) == RCL_RET_OK ? 0 : -1;
}

rcl_subscription_t *macbs_open_subscription(
    rcl_node_t *node, const rosidl_message_type_support_t *type, const char *topic, const macbs_qos *qos) {
  rcl_subscription_options_t options = rcl_subscription_get_default_options();
  options.qos = profile_of(qos);
  rcl_subscription_t *subscription = allocate(sizeof *subscription);
  *subscription = rcl_get_zero_initialized_subscription();
  return kept_if_ok(rcl_subscription_init(subscription, node, type, topic, &options), subscription);
}

void macbs_close_subscription(rcl_subscription_t *subscription, rcl_node_t *node) {
  release(rcl_subscription_fini(subscription, node), subscription);
}

int macbs_watch_subscription(rcl_subscription_t *subscription, rcl_event_callback_t callback, const void *state) {
  return rcl_subscription_set_on_new_message_callback(subscription, callback, state) == RCL_RET_OK ? 0 : -1;
}

int macbs_take_message(rcl_subscription_t *subscription, rmw_serialized_message_t *buffer) {
  const rcl_ret_t result = rcl_take_serialized_message(subscription, buffer, NULL, NULL);
  return outcome_of_take(result, RCL_RET_SUBSCRIPTION_TAKE_FAILED);
}

// ---- Services

rcl_service_t *macbs_open_service(
    rcl_node_t *node, const rosidl_service_type_support_t *type, const char *name, const macbs_qos *qos) {
  rcl_service_options_t options = rcl_service_get_default_options();
  options.qos = profile_of(qos);
  rcl_service_t *service = allocate(sizeof *service);
  *service = rcl_get_zero_initialized_service();
  return kept_if_ok(rcl_service_init(service, node, type, name, &options), service);
}

void macbs_close_service(rcl_service_t *service, rcl_node_t *node) { release(rcl_service_fini(service, node), service); }

int macbs_watch_service(rcl_service_t *service, rcl_event_callback_t callback, const void *state) {
  return rcl_service_set_on_new_request_callback(service, callback, state) == RCL_RET_OK ? 0 : -1;
}

int macbs_take_request(rcl_service_t *service, const macbs_type *type, void *id, rmw_serialized_message_t *buffer) {
  rmw_request_id_t header = {0};
  void *request = type->create();
  rcl_reset_error();
  const int taken = outcome_of_take(rcl_take_request(service, &header, request), RCL_RET_SERVICE_TAKE_FAILED);
  memcpy(id, &header, sizeof header);
  return into_buffer(taken, type, request, buffer);
}

int macbs_send_response(rcl_service_t *service, const macbs_type *type, const void *id, uint8_t *bytes, size_t length) {
  void *response = structure_of(type, bytes, length);
  if (!response) return -1;
  rmw_request_id_t header;
  memcpy(&header, id, sizeof header);
  const rcl_ret_t result = rcl_send_response(service, &header, response);
  type->destroy(response);
  return result == RCL_RET_OK ? 0 : -1;
}

// ---- Clients

rcl_client_t *macbs_open_client(
    rcl_node_t *node, const rosidl_service_type_support_t *type, const char *name, const macbs_qos *qos) {
  rcl_client_options_t options = rcl_client_get_default_options();
  options.qos = profile_of(qos);
  rcl_client_t *client = allocate(sizeof *client);
  *client = rcl_get_zero_initialized_client();
  return kept_if_ok(rcl_client_init(client, node, type, name, &options), client);
}

void macbs_close_client(rcl_client_t *client, rcl_node_t *node) { release(rcl_client_fini(client, node), client); }

int macbs_watch_client(rcl_client_t *client, rcl_event_callback_t callback, const void *state) {
  return rcl_client_set_on_new_response_callback(client, callback, state) == RCL_RET_OK ? 0 : -1;
}

int macbs_has_server(const rcl_client_t *client, const rcl_node_t *node) {
  bool is_available = false;
  return rcl_service_server_is_available(node, client, &is_available) == RCL_RET_OK ? is_available : -1;
}

int macbs_send_request(rcl_client_t *client, const macbs_type *type, uint8_t *bytes, size_t length, int64_t *call) {
  void *request = structure_of(type, bytes, length);
  if (!request) return -1;
  const rcl_ret_t result = rcl_send_request(client, request, call);
  type->destroy(request);
  return result == RCL_RET_OK ? 0 : -1;
}

int macbs_take_response(rcl_client_t *client, const macbs_type *type, int64_t *call, rmw_serialized_message_t *buffer) {
  rmw_request_id_t header = {0};
  void *response = type->create();
  rcl_reset_error();
  const int taken = outcome_of_take(rcl_take_response(client, &header, response), RCL_RET_CLIENT_TAKE_FAILED);
  *call = header.sequence_number;
  return into_buffer(taken, type, response, buffer);
}

// ---- The graph

static void visit_topic(
    const rcl_node_t *node, const char *topic, const char *type, int is_publisher, macbs_visitor visit, void *state) {
  rcutils_allocator_t allocator = rcutils_get_default_allocator();
  rcl_topic_endpoint_info_array_t found = rcl_get_zero_initialized_topic_endpoint_info_array();
  const rcl_ret_t result = is_publisher ? rcl_get_publishers_info_by_topic(node, &allocator, topic, false, &found)
                                        : rcl_get_subscriptions_info_by_topic(node, &allocator, topic, false, &found);
  if (result != RCL_RET_OK) {
    rcl_reset_error();
    return;
  }
  for (size_t i = 0; i < found.size; ++i) {
    const rmw_qos_profile_t *qos = &found.info_array[i].qos_profile;
    if (strcmp(found.info_array[i].topic_type, type) != 0) continue;
    visit(state, topic, is_publisher, qos->reliability != RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT,
          qos->durability == RMW_QOS_POLICY_DURABILITY_TRANSIENT_LOCAL);
  }
  release(rcl_topic_endpoint_info_array_fini(&found, &allocator), NULL);
}

static bool has_type(const rcutils_string_array_t *types, const char *type) {
  for (size_t i = 0; i < types->size; ++i) {
    if (strcmp(types->data[i], type) == 0) return true;
  }
  return false;
}

// Visits each publisher and subscription of a message type, such as nav_msgs/msg/Path.
int macbs_visit_endpoints(const rcl_node_t *node, const char *type, macbs_visitor visit, void *state) {
  rcl_allocator_t allocator = rcl_get_default_allocator();
  rcl_names_and_types_t topics = rcl_get_zero_initialized_names_and_types();
  if (rcl_get_topic_names_and_types(node, &allocator, false, &topics) != RCL_RET_OK) return -1;
  for (size_t i = 0; i < topics.names.size; ++i) {
    if (!has_type(&topics.types[i], type)) continue;
    visit_topic(node, topics.names.data[i], type, 1, visit, state);
    visit_topic(node, topics.names.data[i], type, 0, visit, state);
  }
  release(rcl_names_and_types_fini(&topics), NULL);
  return 0;
}
