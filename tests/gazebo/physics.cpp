// Runs a world of `macbs world` in Gazebo Classic's physics, as fast as its input comes: physics WORLD.sdf
//
// Fifty times a simulated second it prints a line, and reads one. Robots are in the world's order.
//   out: SECONDS, then X Y YAW for each robot, then ROBOT:OTHER for each body that has touched something since the last line
//   in:  LINEAR ANGULAR for each robot
#include <cmath>
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <set>

#include <gazebo/gazebo.hh>
#include <gazebo/physics/physics.hh>

namespace physics = gazebo::physics;

constexpr double kPeriod = 0.02;
constexpr double kMotorTorque = 5;

// Classic cannot load the DiffDrive system of later Gazebos, so this does its work, by its settings.
struct Robot {
  physics::ModelPtr model;
  sdf::ElementPtr drive;

  void Drive(double linear, double angular) const {
    const double turn = angular * drive->Get<double>("wheel_separation") / 2;
    Spin("left_joint", linear - turn);
    Spin("right_joint", linear + turn);
  }

  void Spin(const std::string &side, double speed) const {
    const auto joint = model->GetJoint(drive->Get<std::string>(side));
    joint->SetParam("fmax", 0, kMotorTorque);
    joint->SetParam("vel", 0, speed / drive->Get<double>("wheel_radius"));
  }
};

// A robot with a footprint has a bar along each of its sides.
bool IsBody(const physics::Collision &part) { return part.GetName() == "body" || part.GetName().rfind("side", 0) == 0; }

void NoteContacts(physics::ContactManager &contacts, std::set<std::string> &touching) {
  for (unsigned index = 0; index < contacts.GetContactCount(); index++) {
    const auto &contact = *contacts.GetContact(index);
    // Wheels and casters are always on the floor.
    if (IsBody(*contact.collision1) || IsBody(*contact.collision2))
      touching.insert(contact.collision1->GetModel()->GetName() + ":" + contact.collision2->GetModel()->GetName());
  }
}

void Trade(std::ostream &out, double seconds, const std::vector<Robot> &robots, const std::set<std::string> &touching) {
  out << std::fixed << std::setprecision(5) << seconds;
  for (const auto &robot : robots) {
    const auto pose = robot.model->WorldPose();
    out << ' ' << pose.Pos().X() << ' ' << pose.Pos().Y() << ' ' << pose.Rot().Yaw();
  }
  for (const auto &pair : touching) out << ' ' << pair;
  out << std::endl;

  for (const auto &robot : robots) {
    double linear, angular;
    if (!(std::cin >> linear >> angular)) std::_Exit(0);
    robot.Drive(linear, angular);
  }
}

int main(int count, char **arguments) {
  // Gazebo's own messages go to standard error.
  std::ostream out(std::cout.rdbuf(std::cerr.rdbuf()));
  gazebo::common::Console::SetQuiet(false);
  const auto world = count == 2 && gazebo::setupServer() ? gazebo::loadWorld(arguments[1]) : nullptr;
  if (!world) {
    std::cerr << "usage: physics WORLD.sdf, with a world that Gazebo can load\n";
    return 2;
  }

  std::vector<Robot> robots;
  for (const auto &model : world->Models()) {
    if (!model->IsStatic()) robots.push_back({model, model->GetSDF()->GetElement("plugin")});
  }
  auto &contacts = *world->Physics()->GetContactManager();
  contacts.SetNeverDropContacts(true);
  world->Physics()->SetRealTimeUpdateRate(0);
  // Under the default, iterative solver a parked robot creeps 2 mm a second.
  world->Physics()->SetParam("solver_type", std::string("world"));
  const auto steps = std::lround(kPeriod / world->Physics()->GetMaxStepSize());

  std::set<std::string> touching;
  const auto connection = gazebo::event::Events::ConnectWorldUpdateBegin([&](const auto &) {
    if (world->Iterations() % steps != 0) return;
    Trade(out, world->SimTime().Double(), robots, touching);
    touching.clear();
  });
  // Contacts are found before the physics is stepped, and forgotten soon after.
  const auto watch = gazebo::event::Events::ConnectBeforePhysicsUpdate([&](const auto &) { NoteContacts(contacts, touching); });
  gazebo::runWorld(world, 0);
}
